import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eurofund.errors import InputError
from eurofund.tables.expectations import Check, check_table, failed_expectations, recorded_checks
from eurofund.tables.rules import rules_of
from eurofund.tables.schema import Column, Schema, numeric_schema

SCHEMA = Schema(
    "lines",
    "",
    (
        Column("id", "text", "", required=True),
        Column("kind", "choice", "", choices=("a", "b")),
        Column("amount", "number", "", required=True, low=0),
        Column("rate", "rate", "", low=0, high=0.1),
    ),
    key=("id", "kind"),
    one_of=(("kind", "rate"),),
)


def lines(**changes):
    columns = {"id": ["x", "y"], "kind": ["a", "b"], "amount": [1.0, 2.0], "rate": [0.0, np.nan]}
    return pd.DataFrame(columns | changes, index=[7, 9])


def test_a_sound_table_passes_and_is_recorded():
    with recorded_checks() as checks:
        check_table(lines(), SCHEMA, {"amount": 3 + 1e-10})
    assert checks == [Check("lines", 2, 8, ("amount",))]


@pytest.mark.parametrize(
    ("table", "problem"),
    [
        (lines(amount=[1, np.nan]), "lines, row 9, column amount: a blank is not allowed. Fill"),
        (lines(amount=[np.inf, 1]), "row 7, column amount: inf is out of range. Give a finite"),
        (lines(rate=[3, 0]), "row 7, column rate: 3 is out of range. Give a value from 0 to 0.1."),
        (lines(amount=["1", "2"]), "column amount must hold numbers"),
        (lines(kind=["a", "c"]), "row 9, column kind: 'c' is not known. Use one of: a, b."),
        (lines(id=["x", "x"], kind=["a", "a"]), "row 9, column kind: 'a' repeats another row's id"),
        (lines(kind=["a", None]), "row 9, column kind: a blank is not allowed. Give kind or rate."),
        (lines().drop(columns="amount"), "column amount is missing"),
        (lines().head(0), "there are no rows"),
    ],
)
def test_a_fault_stops_the_run(table, problem):
    with recorded_checks() as checks, pytest.raises(InputError) as error:
        check_table(table, SCHEMA)
    assert problem in str(error.value)
    assert checks == []


@pytest.mark.parametrize(
    ("table", "total", "problem"),
    [
        (lines(), 3.000001, "adds up to 3.00, not to 3.00"),
        (lines(), np.nan, "should add up to nan"),
        (lines().head(0), 3, "adds up to 0.00, not to 3.00"),
    ],
)
def test_a_total_must_be_conserved(table, total, problem):
    with pytest.raises(InputError, match=problem):
        check_table(table, Schema("lines", "", (), may_be_empty=True), {"amount": total})


@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf])
def test_results_must_be_finite(value):
    table = pd.DataFrame({"label": ["a", None], "value": [1.0, value]})
    with pytest.raises(InputError, match="row 1, column value"):
        check_table(table, numeric_schema("results", table))


def pair(*values):
    return st.lists(st.sampled_from(values), min_size=2, max_size=2)


@settings(max_examples=12)
@given(pair("x", "y", None), pair("a", "c", None), pair(0.0, -1.0, 3.0, np.inf, np.nan))
def test_great_expectations_fails_the_rules_that_have_wrong_rows(ids, kinds, amounts):
    """`eurofund check` goes by those rows alone, to start quickly."""
    rules = rules_of(lines(id=ids, kind=kinds, amount=amounts), SCHEMA, {"amount": 3.0})
    assert failed_expectations(rules) == [rule for rule in rules if rule.broken]
