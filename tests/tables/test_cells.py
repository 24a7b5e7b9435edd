"""Numbers and dates: read rightly, or refused with the setting that decides them."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eurofund.dates import years_from
from eurofund.tables.dates import Datings, dates_after
from eurofund.tables.numerals import Numerals, decimal_marks, to_numbers, unambiguous


def assets(*values, heading="market_value", separator=";"):
    rows = [f"A{at};cash;0;{value}" for at, value in enumerate(values)]
    return "\n".join([f"asset_id;class;book_value;{heading}", *rows]).replace(";", separator)


def history(*dates):
    return "\n".join(["date;equity", *(f"{date};100" for date in dates)])


def curve(*rates, heading="spot"):
    return "\n".join([f"maturity;{heading}", *(f"{n};{r}" for n, r in enumerate(rates, 1))])


def test_numbers(read):
    written = {
        "1 234,5": 1234.5,
        "1\u202f234\u202f567": 1234567,
        "1'234.5": 1234.5,
        "1.234,5": 1234.5,
        "1,234,567.5": 1234567.5,
        "€1250.5": 1250.5,
        "-€ 12": -12,
        "€-12": -12,
        "12 EUR": 12,
        "(12,5 €)": -12.5,
        "12,5-": -12.5,
        "−3": -3,
        "+3": 3,
        "1,5E+03": 1500,
        "2,5 k€": 2500,
        "1,1 M€": 1100000,
        ",5": 0.5,
        "0,125": 0.125,
    }
    assert read(assets(*written), "assets")["market_value"].tolist() == list(written.values())


def test_what_is_not_a_number(refusal):
    written = [
        "12 5",
        "1,23,4",
        "$12",
        "12 USD",
        "5%",
        "NaN",
        "inf",
        "#N/A",
        "about 3",
        "--3",
        "(3",
    ]
    problems = refusal(assets(*written), "assets").splitlines()
    for row, (cell, problem) in enumerate(zip(written, problems, strict=True), 2):
        assert problem.startswith(f"file.csv, row {row}, column market_value: {cell!r} is not a")
    assert "out of range" in refusal(assets("1e999"), "assets")


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,234", "12,5"], 1.234),
        (["1,234", "1,234,567"], 1234),
        (["1.234", "5.678,9"], 1234),
        (["1,234", "5.678,9"], 1.234),
        (["1.234", "5,678.9"], 1.234),
    ],
)
def test_other_numbers_decide_a_mark(read, cells, expected):
    assert read(assets(*cells), "assets")["market_value"].iloc[0] == expected


@pytest.mark.parametrize("cells", [["1,234"], ["1.234"], ["1.234", "12,5"], ["1,234", "12.5"]])
def test_an_undecided_mark_names_its_setting(read, refusal, cells):
    problem = refusal(assets(*cells), "assets")
    assert f"row 2, column market_value: '{cells[0]}'" in problem
    assert "inputs.formats.assets.decimal (--decimal)" in problem
    found = [read(assets(*cells), "assets", formats={"decimal": m}) for m in ("comma", "point")]
    assert sorted(table["market_value"].iloc[0] for table in found) == [1.234, 1234]


def test_a_point_is_decimal_between_commas(read):
    assert read(assets("1.234", separator=","), "assets")["market_value"].iloc[0] == 1.234


@given(
    st.lists(st.integers(-(10**13), 10**13), min_size=1, max_size=8),
    st.sampled_from([(" ", ","), (".", ","), (",", "."), ("'", "."), ("", ",")]),
)
def test_amounts_to_the_cent_read_back_exactly(cents, marks):
    table = str.maketrans(dict(zip(",.", marks, strict=True)))
    numerals = Numerals(pd.Series([f"{c / 100:,.2f} €".translate(table) for c in cents]))
    values, _ = numerals.values(decimal_marks([numerals], None, ""))
    assert values.tolist() == [c / 100 for c in cents]


@given(st.floats(allow_nan=False, allow_infinity=False) | st.just(1.234))
def test_a_workbook_float_survives_as_text(value):
    assert to_numbers(pd.Series([unambiguous(value)])).iloc[0] == value


def test_three_or_three_per_cent(read, refusal):
    problem = refusal(curve("2,1", "3"), "curve")
    assert "row 3, column spot: 3 is out of range" in problem
    assert "inputs.formats.curve.rates (--rates) to percent" in problem
    for table in (
        read(curve("2,1", "3"), "curve", formats={"rates": "percent"}),
        read(curve("2,1", "3%"), "curve", formats={"rates": "percent"}),
        read(curve("0,021", "3%"), "curve", formats={"rates": "decimal"}),
        read(curve("2,1", "3", heading="Spot (%)"), "curve"),
        read(curve("210 pb", "3 %"), "curve"),
        read(curve("210", "300"), "curve", columns={"spot": {"unit": "bp"}}),
    ):
        assert table["spot"].tolist() == [0.021, 0.03]


@pytest.mark.parametrize("text", [curve("0,1", "0,2%"), curve("0,1", "0,2", heading="spot en %")])
def test_a_small_rate_beside_a_per_cent_sign_is_not_guessed(read, refusal, text):
    assert "may be a decimal or a percentage. Set inputs.formats.curve.rates" in refusal(
        text, "curve"
    )
    assert read(text, "curve", formats={"rates": "percent"})["spot"].tolist() == [0.001, 0.002]


def test_a_share_that_may_not_be_in_per_cent_gets_a_notice(read, caplog):
    text = "product;profit_share;reserve_loading;surrender_table;mortality_table\nA;0,9;0,6;s;m"
    read(text, "products", formats={"rates": "percent"})
    assert "column profit_share is read in per cent" in caplog.text
    decimal = {"profit_share": {"unit": "decimal"}}
    table = read(text, "products", formats={"rates": "percent"}, columns=decimal)
    assert table[["profit_share", "reserve_loading"]].iloc[0].tolist() == [0.9, 0.006]


def test_amounts_in_thousands(read, refusal):
    assert (
        read(assets("1,5", heading="market_value (k€)"), "assets")["market_value"].iloc[0] == 1500
    )
    titled = "Actif en milliers d'euros\n" + assets("1,5")
    assert "the title says 'en milliers'" in refusal(titled, "assets")
    table = read(titled, "assets", columns={"market_value": {"unit": "thousands"}})
    assert table["market_value"].iloc[0] == 1500
    assert "cannot be in percent" in refusal(assets("1,5", heading="market_value (%)"), "assets")


def test_terms(read):
    text = "maturity;spot\n6M;0\n1Y;0\n18 mois;0\n2 ans;0\n2,125;0\n3a;0"
    assert read(text, "curve")["maturity"].tolist() == [0.5, 1, 1.5, 2, 2.125, 3]


@pytest.mark.parametrize(
    "written",
    [
        *("2024-02-13", "2024/2/13", "2024-02-13T00:00:00+01:00", "20240213", "13022024"),
        *("13/02/2024", "13.02.2024", "2/13/2024 12:00:00 AM", "45335", "45335,75"),
        *("13 févr. 2024", "13 Février 2024", "13-Feb-2024", "13FEB2024:00:00:00", "Feb 13, 2024"),
    ],
)
def test_dates(read, written):
    assert read(history(written), "history")["date"].iloc[0] == pd.Timestamp(2024, 2, 13)


def test_what_is_not_a_date(refusal):
    written = ["31/02/2024", "2024", "120", "2024-13-01", "1 jui 2024", "00/00/0000", "202402"]
    assert refusal(history(*written), "history").count("is not a date") == len(written)
    assert "not a likely date" in refusal(history("01/01/1900"), "history")


def test_day_or_month_first(read, refusal):
    def first(text, **settings):
        return read(text, "history", **settings)["date"].iloc[0].date().isoformat()

    problem = refusal(history("01/02/2025", "01/03/2025"), "history")
    assert "row 2, column date: '01/02/2025'" in problem
    assert "inputs.formats.history.dates (--dates)" in problem
    assert first(history("01/02/2025"), formats={"dates": "day_first"}) == "2025-02-01"
    assert first(history("01/02/2025"), formats={"dates": "month_first"}) == "2025-01-02"
    assert first(history("01/02/2025", "13/02/2025")) == "2025-02-01"
    assert first(history("01/02/2025", "02/13/2025")) == "2025-01-02"
    assert "--dates" in refusal(history("01/02/2025", "13/02/2025", "02/14/2025"), "history")
    assert "not a date" in refusal(history("02/13/2025"), "history", formats={"dates": "day_first"})


def test_dates_that_a_spreadsheet_half_converted(refusal):
    dates = ("2020-03-01", "2020-05-02", "2020-01-03", "1/31/2020", "2/28/2020", "3/31/2020")
    assert "may have swapped days and months" in refusal(history(*dates), "history")


def test_two_digit_years_need_a_century(read, refusal):
    text = history("31/12/25", "31/12/26")
    assert "`date: {last_year: 2025}` in inputs.columns.history" in refusal(text, "history")
    table = read(text, "history", columns={"date": {"last_year": 2025}})
    assert table["date"].dt.year.tolist() == [2025, 1926]


@given(st.lists(st.dates(dt.date(1910, 1, 1), dt.date(2199, 1, 1)), min_size=1, max_size=8))
def test_dates_read_back(dates):
    for write in (
        lambda date: f"{date:%d/%m/%Y}",
        lambda date: f"{date:%Y%m%d}",
        lambda date: f"{date:%d%m%Y}",
        lambda date: str((date - dt.date(1899, 12, 30)).days),
    ):
        values, _ = Datings(pd.Series(map(write, dates))).values("day_first", None)
        assert values.astype("datetime64[D]").tolist() == dates


def test_terms_become_dates_and_back():
    origin, years = dt.date(2024, 2, 29), np.array([0.5, 1, 4, 27.25, np.nan])
    back = years_from(origin, pd.Series(dates_after(origin, years)))
    np.testing.assert_allclose(back, years, atol=0.5 / 365)
    assert back[1:3].tolist() == [1, 4]


def test_words_for_a_blank_are_told(read, refusal, caplog):
    text = "policy_id;product;age;sex;seniority;euro_reserve;free_premium;maturity_date\n"
    table = read(text + "NA;NULL;50;F;1;10;NULL;31/12/9999")
    assert table.iloc[0][["policy_id", "product", "free_premium"]].tolist() == ["NA", "NULL", 0]
    assert table["maturity_date"].isna().all()
    assert "'NULL' and the like are read as blanks (cells: 1)" in caplog.text
    assert "9999 is read as no date" in caplog.text
    assert refusal(text + "A;P;50;F;1;n/a;n/a;n/a").count("'n/a' is not a number") == 2
    assert read(text + "A;P;50;F;1; -   € ;-;")["euro_reserve"].iloc[0] == 0
