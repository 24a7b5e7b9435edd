import numpy as np
import pandas as pd
import pytest
from support import tiny

from eurofund.errors import InputError
from eurofund.portfolio.book import FOR_LIFE
from eurofund.portfolio.checks import checked_fund_tables
from eurofund.portfolio.policies import policy_terms
from eurofund.tables.catalogue import schema_of
from eurofund.tables.reading import conform


def typed(**changes):
    return {name: conform(raw, schema_of(name)) for name, raw in tiny.inputs(**changes).items()}


def terms(**policy):
    tables = typed(policy=policy)
    return policy_terms(tables["policies"], tables["products"], np.array([9]), tiny.DATE).iloc[0]


@pytest.mark.parametrize(
    ("policy", "age", "seniority"),
    [
        ({"birth_date": "1965-12-31", "issue_date": "2017-12-31"}, 60, 8),
        ({"birth_date": "1965-07-02", "issue_date": "2018-01-01"}, 60.5, 7),
        ({"age": 41.25, "seniority": 30}, 41.25, 9),
        ({"age": None, "issue_age": 40, "issue_date": "2020-12-31"}, 45, 5),
        ({"age": None, "issue_age": 40, "seniority": 2.5}, 42.5, 2),
    ],
)
def test_age_and_completed_seniority(policy, age, seniority):
    found = terms(**policy)
    assert found["age"] == pytest.approx(age, abs=1.5 / 365)
    assert found["seniority"] == seniority


@pytest.mark.parametrize(
    ("date", "years"), [("2026-01-15", 1), ("2028-06-01", 2), ("2028-08-01", 3), (None, FOR_LIFE)]
)
def test_a_maturity_goes_to_the_nearest_year_end(date, years):
    assert terms(maturity_date=date)["maturity"] == years


@pytest.mark.parametrize(
    ("end", "expected"),
    [
        ("2030-12-31", [0.03, 5, 0.01]),
        ("2020-12-31", [0.01, FOR_LIFE, 0.01]),
        (None, [0.03, FOR_LIFE, 0.03]),
    ],
)
def test_a_guarantee_that_steps_down(end, expected):
    found = terms(guaranteed_rate=0.03, later_guaranteed_rate=0.01, guarantee_end_date=end)
    assert (
        found[["guaranteed_rate", "guarantee_years", "later_guaranteed_rate"]].tolist() == expected
    )


@pytest.mark.parametrize(
    ("policy", "problem"),
    [
        ({"product": "Q"}, "column product: 'Q' is not in the products table, which has P."),
        ({"birth_date": "2026-01-01"}, "column birth_date: 2026-01-01 is after the valuation date"),
        ({"maturity_date": "2025-12-31"}, "column maturity_date: 2025-12-31 has passed. Remove"),
        ({"annuity_amount": 9, "free_premium": 1}, "column annuity_amount: 9 stands beside"),
        ({"annuity_amount": 9, "maturity_date": "2030-01-01"}, "only life annuities"),
    ],
)
def test_a_policy_that_cannot_be_projected_is_refused(policy, problem):
    with pytest.raises(InputError) as error:
        terms(**policy)
    assert str(error.value).startswith("policies, row 0, ") and problem in str(error.value)


def test_stored_policies_have_their_products_spelling_and_a_birth_date():
    policy = {"product": "EPARGNE", "age": None, "issue_age": 40, "issue_date": "2020-06-30"}
    tables = checked_fund_tables(typed(policy=policy, product={"product": "Épargne"}), tiny.DATE)
    stored = tables["policies"].iloc[0]
    assert (stored["product"], stored["birth_date"]) == ("Épargne", pd.Timestamp(1980, 6, 30))


def test_a_policy_past_its_table_and_a_matured_bond_are_told_together():
    with pytest.raises(InputError) as error:
        checked_fund_tables(typed(policy={"age": 125}, assets=[tiny.bond(1000, -1)]), tiny.DATE)
    policy, bond = error.value.problems
    assert policy.startswith("policies, row 0, column age: 125 gives an age that table T lacks")
    assert bond.startswith("assets, row 0, column maturity_date: 2024-12-31 is not after")
