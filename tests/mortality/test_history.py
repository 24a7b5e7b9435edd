import numpy as np
import pandas as pd
import pytest
from support import example

from eurofund.errors import InputError
from eurofund.example.insurer import is_example_history
from eurofund.mortality.history import History
from eurofund.tables import hmd, read_table

TITLES = {"deaths": "Deaths", "exposure": "Exposure to risk", "rate": "Death rates"}


@pytest.fixture(scope="module")
def table():
    rows = example.tables()["mortality_history"]
    return rows[(rows["year"] > 2014) & (rows["age"] > 95)]


def hmd_file(folder, table, quantity, step="period 1x1", ending="\n"):
    """In the database's layout, with made-up figures."""
    table = table.assign(rate=table["deaths"] / table["exposure"])
    wide = table.pivot(index=["year", "age"], columns="sex", values=quantity)
    lines = [
        f"Nowhere, {TITLES[quantity]} ({step}), \tLast modified: 01 Jan 2025",
        "",
        "  Year          Age             Female            Male           Total",
    ]
    for (year, age), (female, male) in wide.iterrows():
        numbers = f"{female:16.8f}{male:16.8f}{female + male:16.8f}".replace("nan", "  .")
        lines.append(f"  {year:.0f}  {age:10.0f}{'+' if age == 110 else ' '}{numbers}")
    path = folder / f"{quantity}_1x1.txt"
    path.write_bytes((ending.join(lines) + ending).encode())
    return path


@pytest.mark.parametrize(("quantity", "ending"), [("deaths", "\n"), ("rate", "\r\n")])
def test_the_databases_files_read_like_our_table(tmp_path, table, quantity, ending):
    table = table.assign(
        deaths=table["deaths"].mask((table["age"] == 110) & (table["year"] == 2020))
    )
    files = [hmd_file(tmp_path, table, each, ending=ending) for each in (quantity, "exposure")]
    theirs, ours = (
        History.from_frame(read_table(files, "mortality_history")),
        History.from_frame(table),
    )
    assert list(theirs.ages) == list(range(96, 111))
    assert not theirs.observed[-1, 5]
    np.testing.assert_allclose(theirs.deaths, ours.deaths, rtol=1e-6)
    np.testing.assert_allclose(theirs.exposure, ours.exposure)


def test_half_of_a_history_is_refused(tmp_path, table):
    with pytest.raises(InputError, match="exposure"):
        History.from_frame(read_table(hmd_file(tmp_path, table, "deaths"), "mortality_history"))


@pytest.mark.parametrize("step", ["period 5x1", "cohort 1x1"])
def test_grouped_and_cohort_files_are_refused(tmp_path, table, step):
    with pytest.raises(InputError, match=r"Deaths_1x1\.txt"):
        read_table(hmd_file(tmp_path, table, "deaths", step), "mortality_history")


def test_a_damaged_row_is_named(tmp_path, table):
    path = hmd_file(tmp_path, table, "deaths")
    lines = path.read_text().splitlines()
    lines[6] = lines[6][:30]
    with pytest.raises(InputError, match="row 7"):
        hmd.to_table(path, "\n".join(lines))


def test_a_year_of_territorial_change_counts_once(tmp_path):
    text = "X, Deaths (period 1x1)\n\nYear Age Female Male Total\n1920- 0 1 2 3\n1920+ 0 4 5 9\n"
    assert hmd.to_table(tmp_path, text)["deaths"].tolist() == [4, 5]


def test_sexes_are_pooled_and_odd_cells_have_a_rate_or_none():
    keys = pd.MultiIndex.from_product([["F", "M"], range(2000, 2010), range(60, 72)])
    rows = pd.DataFrame({"deaths": 10.0, "exposure": 500.0}, keys)
    rows.loc[("M", 2000, 60)] = [30.0, 300.0]
    for sex in "FM":
        rows.loc[(sex, 2001, 60)] = [0.0, 500.0]
        rows.loc[(sex, 2002, 60)] = [5.0, 2.0]
        rows.loc[(sex, 2003, 60)] = [0.0, 0.0]
    history = History.from_frame(rows.rename_axis(["sex", "year", "age"]).reset_index())
    np.testing.assert_allclose(np.exp(history.log_rates[0, :5]), [0.05, 0.0005, 1, np.nan, 0.02])
    again = History.from_cells(history.to_frame())
    np.testing.assert_array_equal(again.log_rates, history.log_rates)


@pytest.mark.parametrize(
    ("kept", "complaint"),
    [
        ("year > 2020", "4 years of data"),
        ("year != 2018", "year 2018"),
        ("age != 100 or year == 2015", "age 100"),
        ("sex == 'F' or year < 2024", "year 2024 has no data for sex M"),
    ],
)
def test_a_short_or_broken_history_is_refused(table, kept, complaint):
    with pytest.raises(InputError, match=complaint):
        History.from_frame(table.query(kept))


def test_years_after_the_valuation_are_left_out(table, caplog):
    assert History.from_frame(table, last_year=2023).years[-1] == 2023
    assert "after 2023" in caplog.text


def test_the_examples_history_is_recognised(table):
    assert is_example_history(table)
    assert not is_example_history(table.assign(deaths=table["deaths"] + 1))
