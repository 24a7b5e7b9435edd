"""Other people's layouts. The reference files are read with the manual's own settings."""

import datetime as dt
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from eurofund.mortality.life_tables import LifeTables
from eurofund.parameters.inputs import InputSettings, as_list
from eurofund.portfolio import build_assets, build_book
from eurofund.portfolio.book import AMOUNTS
from eurofund.tables import read_table
from eurofund.tables.prophet import to_prophet
from eurofund.tables.reading import examine, sources_of

MANUAL = (Path(__file__).parents[2] / "docs/your-data.md").read_text()
SETTINGS = re.findall(r"```yaml\n(.*?)```", MANUAL, re.DOTALL)
XTBML = """<?xml version="1.0"?><XTbML><ContentClassification><TableName>{name}</TableName>
</ContentClassification><Table><MetaData><ScalingFactor>0</ScalingFactor>
<AxisDef><AxisName>Age</AxisName></AxisDef>{axis}</MetaData>
<Values><Axis><Y t="60">0.01</Y><Y t="61">1</Y></Axis></Values></Table></XTbML>"""


def rows(table, *columns):
    return table[list(columns)].to_numpy().tolist()


def test_tables_across(read):
    table = read(
        "Âge;TH 00-02;TF00-02\n0;100 000;100 000\n1;99 511;99 616\n2;;9\n", "mortality_tables"
    )
    assert table.groupby(["table", "sex"])["lx"].last().to_dict() == {
        ("T00-02", "F"): 9,
        ("T00-02", "M"): 99511,
    }


def test_tables_named_above_the_header(read, refusal):
    text = ";Vie hommes;;Vie femmes\nx;Lx;qx;qx\n0;100;0,2;0,1\n1;80;1;1\n\ne0;1,3;;\n"
    table = read(text, "mortality_tables").fillna(-1)
    assert rows(table, "table", "sex", "lx", "qx") == [
        *(["Vie", "M", 100, -1], ["Vie", "M", 80, -1]),
        *(["Vie", "F", -1, 0.1], ["Vie", "F", -1, 1]),
    ]
    problem = refusal(text.replace(";80;", ";eighty;"), "mortality_tables")
    assert "file.csv, under Vie hommes, row 4, column lx: 'eighty'" in problem


def test_generations_across_need_a_sex(read, refusal):
    text = "age,1950,1951\n0,100,100\n1,90,91\n"
    assert "column sex is missing" in refusal(text, "mortality_tables")
    columns = {"sex": {"value": "F"}, "table": {"codes": {"file": "Own"}}}
    table = read(text, "mortality_tables", columns=columns)
    assert rows(table, "table", "sex", "generation", "age", "lx")[3] == ["Own", "F", 1951, 1, 91]


def test_xtbml(read, refusal):
    table = read(XTBML.format(name="Made up - Female", axis=""), "mortality_tables")
    assert rows(table, "table", "sex", "age", "qx")[0] == ["Made up", "F", 60, 0.01]
    select = XTBML.format(name="A", axis="<AxisDef><AxisName>Duration</AxisName></AxisDef>")
    assert "by age alone" in refusal(select, "mortality_tables")


def test_deaths_and_exposures_from_the_human_mortality_database(tmp_path):
    for name, value in (("Deaths", 10), ("Exposure to risk", 1000)):
        lines = [f"Nowhere, {name} (period 1x1)", "", "Year Age Female Male Total"]
        lines += [f"2000 {age} {value + age}.00 {2 * value}.00 0" for age in (0, 1)]
        (tmp_path / name).write_text("\n".join(lines))
    table = read_table(sorted(tmp_path.iterdir()), "mortality_history")
    assert rows(table, "sex", "age", "deaths", "exposure") == [
        *(["F", 0, 10, 1000], ["M", 0, 20, 2000], ["F", 1, 11, 1001], ["M", 1, 20, 2000])
    ]


def test_prophet_style_scenarios(read):
    long = pd.DataFrame({"scenario": [1, 1, 2, 2], "year": [0, 1, 0, 1]})
    names = ["deflator", "equity", "property", "inflation", "zc_1"]
    long[names] = np.array([[1, 0.98, 1, 0.96]] * 5).T
    text = to_prophet(long).to_csv(index=False, sep=";", decimal=",")
    assert rows(read(text, "scenarios"), *long) == rows(long, *long)


@pytest.mark.parametrize("block", SETTINGS)
def test_the_manual_gives_valid_settings(block):
    assert InputSettings.model_validate(yaml.safe_load(block)["inputs"]) != InputSettings()


def as_in_manual(folder, table, file, date=None):
    """Read as the block of the manual that names this file does."""
    block = next(each for each in SETTINGS if file in each)
    inputs = InputSettings.model_validate(yaml.safe_load(block)["inputs"])
    paths = [next(folder.rglob(Path(each).name)) for each in as_list(getattr(inputs, table))]
    clean, problems = examine(sources_of(paths, table, inputs.columns, inputs.formats, date))
    assert problems == []
    return clean


def test_every_eiopa_workbook(reference_data):
    published = pd.read_csv(reference_data / "eiopa/eur_spot_monthly.csv", index_col=[0, 1])
    workbooks = list(reference_data.rglob("EIOPA*.xlsx"))
    assert len(workbooks) == 5
    for path in workbooks:
        curve = read_table(path, "curve", formats={"rates": "percent"})  # which does not apply
        for ours, theirs in (("spot", "no_VA"), ("spot_with_va", "with_VA")):
            expected = published.loc[curve.attrs["date"], theirs].iloc[-150:].to_numpy(float)
            np.testing.assert_allclose(curve[ours], expected, atol=1e-12)


def test_the_regulatory_tables_agree_with_another_source(reference_data):
    ours = LifeTables(as_in_manual(reference_data, "mortality_tables", "TGF05-TGH05.xls"))
    other = reference_data / "closing_2025-01-31/mortality_tables.csv"
    theirs = LifeTables(read_table(other, "mortality_tables"))
    assert ours.names == ["T00-02", "T00-02 vie", "TG05"]
    for table in ("T00-02", "TG05"):
        for sex in "FM":
            for age in (25, 60, 100):
                life = (table, sex, age, 2025)
                np.testing.assert_allclose(ours.death_rates(*life), theirs.death_rates(*life))
    xml = read_table(reference_data / "mortality/soa_t1580.xml", "mortality_tables")
    assert rows(xml, "table", "sex", "age", "qx")[0] == ["T00-02 décalé", "M", 0, 0.00489]
    assert len(xml) == 111


def test_an_insurers_extract(reference_data):
    policies = as_in_manual(reference_data, "policies", "eusavingULnoPS.csv")
    raw = pd.read_csv(reference_data / "foreign/eusavingULnoPS.csv")
    raw = raw[raw["lapse.reason"] == "In force"]
    assert len(policies) == 13_880
    assert policies["unit_linked_reserve"].tolist() == raw["saving.premium"].tolist()
    assert (policies["sex"] == "M").sum() == (raw["gender"] == "Male").sum()


def test_simbel(reference_data):
    date, folder = dt.date(2025, 12, 31), reference_data / "foreign"
    policies, assets, rates = (
        as_in_manual(folder, table, "simbel_mp_epeuro.csv", date)
        for table in ("policies", "assets", "surrender_rates")
    )
    values = sum(pd.read_csv(file)["val_marche"].sum() for file in folder.glob("simbel_ptf_*"))
    assert build_assets(assets, date).market_value.sum() == pytest.approx(values, rel=1e-12)
    assert assets["maturity_date"].iloc[0] == pd.Timestamp(2030, 12, 31)
    at_50 = pd.read_csv(folder / "simbel_rachat_partiel.csv", index_col="age")["taux_rachat"][50]
    assert rates["partial"].tolist() == [at_50]
    product = {"product": "1", "surrender_table": "SimBEL", "mortality_table": "T00-02 décès"}
    products = pd.DataFrame([product]).assign(profit_share=0.9, reserve_loading=0.0)
    lives = read_table(reference_data / "mortality/TH-TF-00-02.xls", "mortality_tables")
    book = build_book(policies, products, rates, lives, date)
    reserves = pd.read_csv(folder / "simbel_mp_epeuro.csv")["pm"].sum()
    assert book.cells.amounts[:, AMOUNTS.index("euro_reserve")].sum() == pytest.approx(reserves)
