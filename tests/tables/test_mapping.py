"""`inputs.columns`, and tables in several files."""

import datetime as dt

import pandas as pd
import pytest

from eurofund.errors import InputError
from eurofund.tables import read_table

EXTRACT = """\
NUM;DATE_NAI;CD_SEXE;ANC;PM;TMG;FIN;ETAT;sex
1;13/01/1960;01;2;1,5;2,5;10;en cours;x
2;14/02/1970;2;3;20;0;0;En cours;x
3;;9;;;;;clos;x
"""
COLUMNS = {
    "NUM": "policy_id",
    "date_nai": "birth_date",
    "CD_SEXE": {"name": "sex", "codes": {1: "M", 2: "F"}},
    "ANC": "seniority",
    "PM": {"name": "euro_reserve", "unit": "thousands"},
    "TMG": {"name": "guaranteed_rate", "unit": "percent"},
    "FIN": {"name": "maturity_date", "unit": "years", "codes": {0: None}},
    "ETAT": {"keep": ["en cours"]},
    "product": {"value": "EURO"},
    "sex": None,
}
DATE = dt.date(2025, 12, 31)


def test_names_codes_units_constants_and_a_selection(read, caplog):
    table = read(EXTRACT, columns=COLUMNS, valuation_date=DATE)
    assert table["sex"].tolist() == ["M", "F"]
    assert table["product"].tolist() == ["EURO", "EURO"]
    assert table["euro_reserve"].tolist() == [1500, 20000]
    assert table["guaranteed_rate"].tolist() == [0.025, 0]
    assert table["maturity_date"].tolist() == [pd.Timestamp(2035, 12, 31), pd.NaT]
    assert [each.split(": ")[1] for each in caplog.messages] == [
        "2 rows are kept, whose ETAT is en cours; 1 are left out."
    ]


@pytest.mark.parametrize(
    ("change", "problem"),
    [
        ({"CD_SEXE": "sex"}, "row 2, column CD_SEXE (sex): '01' is not known"),
        (
            {"CD_SEXE": "sex"},
            "`CD_SEXE: {name: sex, codes: {YOURS: M}}` in inputs.columns.policies",
        ),
        ({"TMG": "guaranted_rate"}, "no column guaranted_rate (did you mean guaranteed_rate?)"),
        ({"PRIME": "annual_premium"}, "file.csv has no column 'PRIME'"),
        ({"STATUT": {"keep": ["open"]}}, "file.csv has no column 'STATUT'"),
        ({"ETAT": {"keep": ["open"]}}, "there are no rows"),
        ({"ETAT": {"kep": ["open"]}}, "policies.ETAT: unknown key 'kep': did you mean 'keep'?"),
        ({"sex": "sex"}, "'CD_SEXE' and 'sex' both give sex"),
        ({"ANC": {"name": "seniority", "unit": "percent"}}, "cannot be in percent"),
    ],
)
def test_a_wrong_mapping(refusal, change, problem):
    assert problem in refusal(EXTRACT, columns=COLUMNS | change, valuation_date=DATE)


def test_a_term_needs_the_valuation_date(refusal):
    assert "counts from the valuation date" in refusal(EXTRACT, columns=COLUMNS)


def files(folder, **contents):
    for name, text in contents.items():
        (folder / f"{name}.csv").write_text(text)
    return [folder / f"{name}.csv" for name in contents]


def test_files_one_below_the_other(tmp_path):
    first = "asset_id,class,market_value,book_value\nA,cash,1,1\nB,cash,2,2\n"
    second = "class;asset_id;market_value;book_value;issuer\nequity;{};3,5;3;X\n"
    table = read_table(files(tmp_path, a=first, b=second.format("C")), "assets")
    assert table["market_value"].tolist() == [1, 2, 3.5]
    with pytest.raises(InputError) as error:
        read_table(files(tmp_path, a=first, b=second.format("B")), "assets")
    places = [each.split(", column")[0] for each in error.value.problems]
    assert places == [f"{tmp_path}/a.csv, row 3", f"{tmp_path}/b.csv, row 2"]


def test_files_side_by_side(tmp_path):
    total = "table,seniority,total\nS,0,0.01\nS,8,0.05\n"
    partial = "table,seniority,partial\nS,8,0.04\nS,0,0.02\n"
    table = read_table(files(tmp_path, a=total, b=partial), "surrender_rates")
    assert table[["total", "partial"]].to_numpy().tolist() == [[0.01, 0.02], [0.05, 0.04]]
    with pytest.raises(InputError, match=r"a\.csv, row 4, column partial: a blank"):
        read_table(files(tmp_path, a=total + "S,9,0.1\n", b=partial), "surrender_rates")
