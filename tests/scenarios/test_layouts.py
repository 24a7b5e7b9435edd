import numpy as np
import pandas as pd
import pytest
from support import markets

from eurofund.errors import InputError
from eurofund.scenarios import ScenarioTable
from eurofund.tables import read_table
from eurofund.tables.prophet import to_long, to_prophet, write_scenarios


@pytest.fixture(scope="module")
def table():
    return markets.drawn(markets.fitted(), count=20, horizon=4, longest_rate=10)


def assert_same(found, table, names):
    for name in names:
        np.testing.assert_allclose(getattr(found, name), getattr(table, name), rtol=1e-10)


@pytest.mark.parametrize("layout", ["long", "prophet"])
def test_a_table_comes_back_as_it_left(table, layout, tmp_path):
    write_scenarios(table.to_frame(), tmp_path / "table.csv", layout)
    found = ScenarioTable.from_frame(read_table(tmp_path / "table.csv", "scenarios"), table.curve)
    names = ("deflator", "equity", "property", "inflation", "zc", "currency", "dividend", "batch")
    assert_same(found, table, names)
    np.testing.assert_allclose(found.breakeven.spots, 0.02)


def test_a_french_file_with_no_scenario_column_is_read(table, tmp_path):
    wide = to_prophet(table.to_frame()).drop(columns="SIMULATION")
    years = [str(year) for year in range(5)]
    wide.loc[wide["MEASURE"] == "RET_IDX", years] *= 100
    wide = wide[wide["CLASS"] != "CURRENCY"].rename(columns={y: 2025 + int(y) for y in years})
    wide.to_csv(tmp_path / "t.csv", sep=";", decimal=",", index=False, encoding="utf-8-sig")
    found = ScenarioTable.from_frame(read_table(tmp_path / "t.csv", "scenarios"), table.curve)
    assert_same(found, table, ("deflator", "equity", "property", "zc"))


def test_the_reference_row_keys_are_written_and_read(reference_data):
    keys = pd.read_csv(reference_data / "foreign/prophet_style_scenario_layout.csv", sep=";").iloc[
        :, :3
    ]
    table = markets.drawn(markets.fitted(), count=1024, horizon=20)
    theirs = to_prophet(table.to_frame()).merge(keys)
    assert len(theirs) == len(keys) * len(table)
    found = ScenarioTable.from_frame(to_long(theirs), table.curve)
    np.testing.assert_allclose(found.price(15), table.price(15))
    assert np.abs(found.rate(12) - table.rate(12)).max() < 5e-4  # between two given maturities
    assert markets.failures(found, markets.fitted(), imported=True).empty


def test_running_yields_are_in_per_cent(table):
    wide = to_prophet(table.to_frame(), dividend_yield=0.025).set_index(["CLASS", "MEASURE"])
    yields = wide.query("MEASURE == 'RNY_PC' and SIMULATION == 1")["0"].droplevel(1)
    assert yields["EQUITIES"] == pytest.approx(2.5)
    assert yields["OAT1"] == pytest.approx(100 * table.curve.spots[0])


def spoilt(wide):
    wide = wide.astype({"2": object})
    wide.loc[3, "2"] = "n/a"
    return wide


@pytest.mark.parametrize(
    ("damage", "said"),
    [
        (lambda w: w.drop(columns="0"), "no column for year 0"),
        (lambda w: w.drop(columns="2"), "no column for year 2"),
        (lambda w: w[w["MEASURE"] != "DEF"], "no row VALN;DEF"),
        (lambda w: w.drop(index=4), "scenario 1 has no row ZCB;PRICE;5"),
        (lambda w: pd.concat([w, w[:1]], ignore_index=True), "repeats a series"),
        (spoilt, "row 3, column 2: 'n/a' is not a positive number"),
    ],
)
def test_a_faulty_prophet_table_is_refused(table, damage, said):
    with pytest.raises(InputError, match=said):
        to_long(damage(to_prophet(table.to_frame())))


def test_only_the_euro_economy_is_read(table):
    wide = to_prophet(table.to_frame())
    both = pd.concat([wide.assign(ECONOMY="USD", **{"1": 9.0}), wide.assign(ECONOMY="EUR")])
    assert_same(
        ScenarioTable.from_frame(to_long(both.reset_index(drop=True)), table.curve), table, ["zc"]
    )


@pytest.mark.parametrize(
    ("damage", "said"),
    [
        (lambda f: f.assign(year=f["year"] + 1), "follows a gap"),
        (lambda f: f[f["year"] > 0].assign(year=lambda g: g["year"] - 1), "must be 1 in year 0"),
        (lambda f: f[:-1], "ends its scenario early"),
    ],
)
def test_a_faulty_long_table_is_refused(table, damage, said):
    with pytest.raises(InputError, match=said):
        ScenarioTable.from_frame(damage(table.to_frame()), table.curve)
