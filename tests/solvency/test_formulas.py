"""The standard formula's arithmetic, on values worked out from the articles."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from support import tiny
from support.tiny import bond, holding

from eurofund.market import Curve
from eurofund.parameters.solvency import Conventions
from eurofund.solvency import capital, credit, law, own_funds
from eurofund.solvency.law import RULES
from eurofund.solvency.own_funds import Tiers
from eurofund.solvency.run_off import risk_margin

USUAL = Conventions()


def charge(falls, *rows, conventions=USUAL):
    assets = tiny.fund(assets=list(rows)).assets
    return falls(assets, conventions) @ assets.market_value


def gross(regime=2016, **losses):
    return capital.aggregate(losses, losses, RULES[regime]).gross


def test_spread():
    falls = credit.spread_fall([0, 1, 2, law.UNRATED], [0.5, 12, 7, 8])
    assert falls == approx([0.009, 0.095, 0.084, 0.201])
    assert credit.spread_fall([0, 1], [4, 9], covered=True) == approx([0.028, 0.065])
    assert credit.spread_fall(5, 200) == 1


def test_the_spread_table_has_no_jump_beyond_its_rounding():
    for edge in (5, 10, 15, 20):
        before, after = (credit.spread_fall(np.arange(8), edge + d) for d in (0, 1e-9))
        assert after == approx(before, abs=0.0011)


def test_states_are_exempt_in_their_own_currency_alone():
    rows = [
        bond(1000 / 1.03**7, 7, nominal=1000, rating="A", **terms)
        for terms in ({}, {"currency": "USD"}, {"asset_class": "covered_bond"})
    ]
    falls = credit.spread_falls(
        tiny.fund(assets=rows).assets, Curve.flat(0.02), Curve.flat(0), USUAL
    )
    assert falls == approx(np.array([0, 1, 1]) * (0.07 + 0.007 * (7 / 1.03 - 5)))


def test_a_floater_has_the_duration_of_a_par_bond():
    assets = tiny.fund(assets=[bond(1000, 10, coupon_type="floating")]).assets
    duration = credit.modified_durations(assets, Curve.flat(0.03), Curve.flat(0))
    assert duration == approx([(1 - 1.03**-10) / 0.03])


def test_equity_types():
    assert gross(equity_type1=39, equity_type2=49)["equity"] == approx(82.3924, abs=5e-5)


def test_concentration():
    def firm(value, rating, issuer):
        return bond(value, 5, asset_class="corporate_bond", rating=rating, issuer=issuer)

    falls = credit.concentration_falls
    assert charge(falls, firm(50, "BBB", "X"), bond(950, 5), holding("cash", 500)) == approx(9.45)
    mixed = [
        firm(45, "AA", "X"),
        firm(5, "A", "X"),
        holding("property", 150),
        holding("equity", 20),
    ]
    covered = bond(160, 5, asset_class="covered_bond", rating="AAA", issuer="X")
    charges = [0.21 * 20, 0.12 * 50, 0.73 * 5, 0.12 * 10]
    assert charge(falls, *mixed, covered, bond(620, 5)) == approx(np.linalg.norm(charges))


@pytest.mark.parametrize(
    ("rating", "expected"), [("A", 6.7065), ("BBB", 14.6793), ("BB", 54.4426), ("B", 100)]
)
def test_cash_at_one_bank(rating, expected):
    rows = [holding("cash", value, rating=rating, issuer="Bank") for value in (30, 70)]
    assert charge(credit.default_falls, *rows) == approx(expected, abs=5e-5)


def test_cash_at_two_banks():
    p, q = 0.0005, 0.0024
    within = 1.5 * p * (1 - p) / (2.5 - p) * 60**2 + 1.5 * q * (1 - q) / (2.5 - q) * 40**2
    across = 2 * p * (1 - p) * q * (1 - q) / (1.25 * (p + q) - p * q) * 60 * 40
    rows = [holding("cash", 60, rating="A"), holding("cash", 40, rating="BBB")]
    alone = p * (1 - p) * 60**2 + q * (1 - q) * 40**2
    assert charge(credit.default_falls, *rows) == approx(3 * np.sqrt(alone + across))
    other = Conventions(same_class_defaults=False)
    assert charge(credit.default_falls, *rows, conventions=other) == approx(
        3 * np.sqrt(within + across)
    )


@pytest.mark.parametrize(
    ("shock", "regime", "expected"),
    [
        ("interest_up", 2016, 83.2166),
        ("interest_down", 2016, 92.8709),
        ("interest_down", 2027, 91.2414),
    ],
)
def test_market(shock, regime, expected):
    others = {"equity_type1": 40, "property": 15, "spread": 30, "concentration": 5}
    found = gross(regime, **{shock: 20}, **others, currency_USD=7, currency_GBP=3, currency_CHF=-2)
    assert found["market"] == approx(expected, abs=5e-5)


def test_shocks_are_chosen_on_net_losses():
    losses = {"interest_up": 50, "interest_down": 10, "mass_lapse": 30, "lapse_down": 4}
    net = {"interest_up": 5, "interest_down": 12, "mass_lapse": 1, "lapse_down": 2}
    charges = capital.aggregate(losses, net, RULES[2016])
    assert (charges.gross["interest"], charges.gross["lapse"]) == (10, 4)


def test_from_the_bscr_to_the_mcr():
    bscr = gross(property=100, cash=10, expense=40)["bscr"]
    assert bscr == approx(120)
    operational = capital.operational_charge(bscr, 1000, 100, 70, 0)
    assert operational == approx(4.64)
    absorbed = capital.provisions_adjustment(bscr, 50, 60)
    relief = capital.tax_adjustment(bscr + absorbed + operational, 0, 0.25, recovery=1)
    scr = bscr + absorbed + operational + relief
    assert (absorbed, relief, scr) == approx((-60, -16.16, 48.48))
    assert capital.linear_mcr(940, 60, 0, 0) == approx(31.66)
    assert capital.mcr_corridor(scr)[1] == approx(21.816)


def test_tax_absorbs_no_more_than_its_liability_unless_profits_are_shown():
    assert capital.tax_adjustment(100, 40, 0.25, recovery=0) == approx(-10)
    assert capital.tax_adjustment(100, 40, 0.25, recovery=0.5) == approx(-17.5)
    assert capital.tax_adjustment(100, -40, 0.25, recovery=0) == 0


@pytest.mark.parametrize(("regime", "expected"), [(2016, 51.2253), (2027, 32.7247)])
def test_risk_margin(regime, expected):
    years = np.arange(20)
    margin = risk_margin(100 * (1 - years / 20), 1.03 ** -(years + 1.0), RULES[regime])
    assert margin == approx(expected, abs=5e-5)


def test_eligibility_limits():
    funds = Tiers(unrestricted=80, restricted=30, tier2=30, tier3=20)
    assert own_funds.eligible_for_scr(funds, 100, True) == (80, 20, 40, 10)
    assert own_funds.eligible_for_scr(funds, 100, False) == (80, 20, 30, 15)
    assert own_funds.eligible_for_mcr(funds, 40, True) == (80, 20, 8, 0)


@given(st.lists(st.floats(-50, 100), min_size=7, max_size=7))
def test_the_bscr_never_exceeds_the_sum_of_its_charges(amounts):
    names = (
        "interest_down",
        "equity_type2",
        "spread",
        "cash",
        "mortality",
        "longevity",
        "lapse_up",
    )
    assert (
        0
        <= gross(**dict(zip(names, amounts, strict=True)))["bscr"]
        <= np.maximum(amounts, 0).sum() + 1e-9
    )
