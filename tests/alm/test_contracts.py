"""Each term of a contract, on one policy of 1,000 euros, worked out by hand."""

import numpy as np
import pytest
from pytest import approx
from support.tiny import estimate, flat, fund, in_years, path, yearly

from eurofund.alm import project
from eurofund.alm.runner import Experience

UNITS = {"euro_reserve": 0, "unit_linked_reserve": 1000}


def test_leavers_get_half_a_year_of_guaranteed_interest():
    saver = fund({"guaranteed_rate": 0.02}, q=0.1, total=0.2, partial=0.5)
    year, stays = yearly(saver, flat(0.03)), 0.9 * 0.8 * 0.5
    assert year.euro_deaths == approx([100 * 1.02**0.5])
    assert year.euro_surrenders == approx([1000 * (0.9 - stays) * 1.02**0.5])
    ratio = 1.02 / 1.03
    assert estimate(saver, flat(0.03)) == approx(1000 * ((1 - stays) * ratio**0.5 + stays * ratio))


@pytest.mark.parametrize(("law", "rate"), [("minimum", 0.05), ("midpoint", 0.15), ("maximum", 0.3)])
def test_dynamic_surrenders_three_points_below_the_market(law, rate):
    saver = fund(
        product={"last_credited_rate": 0.01}, dynamic_surrenders=law, market_rate={"spread": 0}
    )
    assert yearly(saver, flat(0.04)).euro_surrenders == approx([1000 * rate])


def test_a_good_rate_keeps_savers_and_an_unknown_one_does_nothing():
    rules = {"total": 0.08, "dynamic_surrenders": "midpoint", "market_rate": {"spread": 0}}
    assert yearly(
        fund(product={"last_credited_rate": 0.02}, **rules), flat()
    ).euro_surrenders == approx([55])
    assert yearly(fund(**rules), flat(0.1)).euro_surrenders == approx([80])


@pytest.mark.parametrize(
    ("boundary", "committed", "expected"),
    [
        ("solvency2", True, [107, 110, 0]),
        ("solvency2", False, [7, 0, 0]),
        ("ifrs17", False, [157, 165, 0]),
    ],
)
def test_premiums_within_the_boundary(boundary, committed, expected):
    policy = {"annual_premium": 100, "free_premium": 50, "single_premium": 7}
    terms = {"premium_growth": 0.1, "committed_premiums": committed}
    saver = fund(policy | {"premium_end_date": in_years(2)}, terms, boundary=boundary)
    assert yearly(saver, flat(horizon=3)).premiums == approx(expected)


def test_premiums_stop_with_the_policy_but_not_with_a_partial_surrender():
    saver = fund({"annual_premium": 100}, q=0.1, total=0.5, partial=0.3)
    assert yearly(saver, flat(horizon=2)).premiums == approx([100, 45])


def test_a_premium_is_loaded_then_split():
    terms = {"premium_loading": 0.05, "premium_euro_share": 0.6, "premium_commission": 0.02}
    year = yearly(fund({"annual_premium": 100}, terms), flat())
    assert (year.euro_reserve[1], year.unit_linked_reserve[1]) == approx((1057, 38))
    assert year.dividend == approx([5 - 2])


def test_a_maturity_is_paid_after_the_last_crediting():
    saver = fund({"guaranteed_rate": 0.02, "maturity_date": in_years(2)})
    assert yearly(saver, flat(horizon=3)).euro_maturities == approx([0, 1040.4, 0])


def test_a_guarantee_steps_down():
    policy = {
        "guaranteed_rate": 0.03,
        "guarantee_end_date": in_years(1),
        "later_guaranteed_rate": 0.01,
    }
    assert estimate(fund(policy), flat(horizon=3)) == approx(1000 * 1.03 * 1.01**2)


@pytest.mark.parametrize(("basis", "reserve"), [("gross", 1004), ("net", 1010)])
def test_a_guarantee_is_gross_or_net_of_the_loading(basis, reserve):
    saver = fund({"guaranteed_rate": 0.01}, {"reserve_loading": 0.006, "guarantee_basis": basis})
    assert estimate(saver, flat()) == approx(reserve)


def test_switches_are_loaded():
    terms = {"switch_to_unit_linked": 0.1, "switch_to_euro": 0.2, "switch_loading": 0.01}
    year = yearly(fund({"unit_linked_reserve": 2000}, terms), flat())
    assert (year.euro_reserve[1], year.unit_linked_reserve[1]) == approx((900 + 396, 1600 + 99))


def test_units_are_secured_in_equal_steps():
    saver = fund(UNITS | {"maturity_date": in_years(5)}, {"securing_years": 4})
    assert yearly(saver, flat(horizon=5)).unit_linked_reserve == approx(
        [1000, 1000, 750, 500, 250, 0]
    )


def test_units_follow_their_mix_less_the_loading():
    mix = {"equity": 0.5, "property": 0, "bonds": 0}
    saver = fund(UNITS, {"unit_linked_loading": 0.01}, unit_linked=mix)
    assert yearly(saver, path(0.02, equity=[1, 1.3])).unit_linked_reserve[1] == approx(1160 * 0.99)


def test_the_surrender_penalty_ends():
    saver = fund({"seniority": 3.9}, {"surrender_penalty": 0.05, "penalty_years": 4}, total=0.1)
    assert yearly(saver, flat(horizon=2)).euro_surrenders == approx([95, 90])


def test_an_annuity_is_worth_its_expected_payments():
    annuitant = fund(
        {"euro_reserve": 0, "annuity_amount": 100, "guaranteed_rate": 0.02, "age": 118}, q=0.5
    )
    payments = np.array([75, 37.5, 12.5])  # everyone dies at 120
    year = yearly(annuitant, flat(0.03, 4))
    assert year.annuities == approx([*payments, 0])
    assert year.annuity_reserve[0] == approx(payments @ 1.02 ** -np.arange(0.5, 3))
    assert estimate(annuitant, flat(0.03, 4)) == approx(payments @ 1.03 ** -np.arange(0.5, 3))


def test_longer_lives_cost_the_insurer_on_annuities():
    annuitant = fund({"euro_reserve": 0, "annuity_amount": 100, "age": 119}, q=0.5)
    longer = annuitant.replace(book=annuitant.book.with_lines(mortality_factor=0.8))
    assert yearly(longer, flat(horizon=2)).annuity_result == approx([100 - 80 - 30, 0])


def test_part_of_a_maturity_buys_an_annuity():
    terms = {"annuity_share": 0.4, "annuity_loading": 0.05}
    year = yearly(fund({"age": 117, "maturity_date": in_years(1)}, terms), flat(horizon=4))
    assert year.euro_maturities == approx([600, 0, 0, 0])
    assert year.annuities == approx(np.array([0, 1, 1, 0.5]) * 380 / 2.5)


def test_costs_follow_policies_acts_reserves_and_prices():
    terms = {
        "cost_per_policy": 10,
        "cost_per_act": 40,
        "cost_on_reserve": 0.002,
        "commission_rate": 0.003,
    }
    year = yearly(fund({"count": 5}, terms, total=0.2), flat(inflation=0.21))
    assert year.costs == approx([1.1 * (10 * 4.5 + 40 * 1) + 0.002 * 900])
    assert year.commissions == approx([0.003 * 900])


def test_the_turnover_tax_falls_on_premiums_and_financial_income():
    saver = fund({"annual_premium": 100}, {"c3s_rate": 0.0016})
    assert yearly(saver, flat(0.03)).c3s == approx([0.0016 * (100 + 33)])


def test_levies_are_taken_from_interest_and_count_in_the_estimate():
    saver = fund({"guaranteed_rate": 0.02}, social_levy=0.172)
    year = yearly(saver, flat())
    assert (year.levies[0], year.euro_reserve[1]) == approx((3.44, 1016.56))
    assert estimate(saver, flat()) == approx(1020)


def test_what_is_credited_above_the_guarantee_is_discretionary():
    saver = fund({"guaranteed_rate": 0.01}, {"profit_share": 0.9})
    run = project(saver, flat(0.05, 2))
    assert run.discretionary == approx([1000 * (1.045**2 - 1.01**2) / 1.05**2])
    assert estimate(saver, flat(0.05, 2), mode="liabilities_only") == approx(
        1000 * (1.01 / 1.05) ** 2
    )
    given = {"mode": "liabilities_only", "bonus_rates": np.full((1, 2, 1), 0.035)}
    assert estimate(saver, flat(0.05, 2), **given) == approx(run.best_estimate[0])


def test_experience_departs_from_the_tables():
    shifts = np.full((1, 1, 1), 0.5)
    experience = Experience(shifts, shifts, np.full((1, 1), 2.0))
    year = yearly(fund(product={"cost_per_act": 8}, q=0.2), flat(), experience=experience)
    assert (year.euro_deaths[0], year.euro_surrenders[0]) == approx((600, 200))
    assert year.costs == approx([2 * 8 * 0.8])
