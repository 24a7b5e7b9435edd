"""Funds without profit sharing, module by module: each charge has a closed form, gross and net."""

import dataclasses

import numpy as np
import pytest
from pytest import approx
from support import tiny
from support.tiny import bond, flat, holding, in_years

from eurofund.errors import InputError
from eurofund.market import Curve
from eurofund.parameters.solvency import SolvencySettings
from eurofund.solvency import assess

RATE, YEARS = 0.03, 10
DISCOUNT = (1 + RATE) ** -np.arange(YEARS + 1.0)


def position(fund, rate=RATE, regime=2016, **settings):
    found = assess(fund, flat(rate, YEARS), settings=SolvencySettings(**settings), regime=regime)
    assert found.charges.net == approx(found.charges.gross, abs=1e-8)
    return found


def charges(fund, **options):
    return position(fund, **options).charges.gross


def savings(exits, guarantee=0.0):
    """The value of 1,000 euros, with these yearly exit rates at mid-year."""
    exits, ratio = np.broadcast_to(exits, YEARS), (1 + guarantee) / (1 + RATE)
    held = np.cumprod([1, *(1 - exits)]) * ratio ** np.arange(YEARS + 1)
    return 1000 * (held[:-1] @ exits * ratio**0.5 + held[-1])


def test_rates_on_a_duration_gap():
    found = charges(tiny.fund(assets=[bond(1000, 2, nominal=1000 * 1.03**2)]))
    down = (1 + RATE * (1 - 0.31)) ** -10, (1.03 / (1 + RATE * (1 - 0.65))) ** 2
    assert found["interest_down"] == approx(1000 * (down[0] - DISCOUNT[-1]) - 1000 * (down[1] - 1))
    assert (found["interest_up"], found["interest"]) == (0, found["interest_down"])


def test_rates_under_the_rules_of_2027():
    fall = RATE * (1 - 0.40) - 0.0061
    found = charges(tiny.fund(), regime=2027)
    assert found["interest_down"] == approx(1000 * ((1 + fall) ** -10 - DISCOUNT[-1]))


def test_equity_property_and_currency():
    assets = [
        holding("equity", 100, currency="USD"),
        holding("long_term_equity", 50),
        holding("equity_type2", 200, currency="GBP"),
        holding("infrastructure", 100),
        holding("property", 300),
    ]
    found = charges(tiny.fund(assets=assets), symmetric_adjustment=0.05)
    first, second = 44 + 11, 108 + 30 + 0.77 * 5
    assert found["equity"] == approx(np.sqrt(first**2 + 1.5 * first * second + second**2))
    assert (found["property"], found["currency"]) == approx((75, 75))


def test_spread_concentration_and_default():
    firm = bond(500, 4, nominal=500 * 1.05**4, asset_class="corporate_bond", rating="BBB")
    assets = [firm, bond(500, 4), holding("cash", 100, rating="A")]
    found = charges(tiny.fund(assets=assets, items=[("other_assets", 40, None)]))
    assert found["spread"] == approx(500 * 0.025 * 4 / 1.05)
    assert found["concentration"] == approx(0.27 * (500 - 15))
    assert found["default"] == approx(np.sqrt(6.7065**2 + 1.5 * 6.7065 * 6 + 36), abs=1e-4)


def test_units_cost_only_their_future_loadings():
    mix = {"equity": 0.5, "property": 0.2, "bonds": 0.3, "government_share": 0.5}
    policy = {"euro_reserve": 0, "unit_linked_reserve": 1000}
    fund = tiny.fund(policy, {"unit_linked_loading": 0.01}, unit_linked=mix)
    found, loadings = charges(fund, unit_linked={"foreign_share": 0.4}), 1000 * (1 - 0.99**YEARS)
    falls = {"equity": 0.5 * 0.39, "property": 0.2 * 0.25, "spread": 0.15 * 0.07, "currency": 0.1}
    falls["lapse"] = 0.4
    assert {name: found[name] / loadings for name in falls} == approx(falls)


def test_life_shocks_where_the_guarantee_is_below_the_curve():
    found, base = charges(tiny.fund(q=0.02, total=0.05)), savings(1 - 0.98 * 0.95)
    deaths = np.array([0.0215, *[0.02] * (YEARS - 1)])
    assert found["mortality"] == approx(savings(1 - 0.977 * 0.95) - base)
    assert found["catastrophe"] == approx(savings(1 - (1 - deaths) * 0.95) - base)
    assert found["lapse_up"] == approx(savings(1 - 0.98 * 0.925) - base)
    assert found["lapse"] == found["mass_lapse"] == approx(0.4 * (1000 - base))
    assert found["longevity"] == found["lapse_down"] == 0


def test_life_shocks_where_the_guarantee_is_above_the_curve():
    found = charges(tiny.fund({"guaranteed_rate": 0.05}, q=0.02, total=0.5))
    base = savings(1 - 0.98 * 0.5, 0.05)
    assert found["longevity"] == approx(savings(1 - 0.984 * 0.5, 0.05) - base)
    assert found["lapse"] == approx(savings(1 - 0.98 * 0.7, 0.05) - base)  # 20 points at most
    assert found["mortality"] == found["mass_lapse"] == 0


def test_a_gain_in_one_group_does_not_offset_a_loss_in_another():
    both = charges(tiny.fund([{}, {"guaranteed_rate": 0.06}]))
    assert both["mass_lapse"] == approx(0.4 * (1000 - savings(0.0)))
    assert (
        charges(tiny.fund([{}, {"guaranteed_rate": 0.06}]), groups=["product"])["mass_lapse"] == 0
    )


def test_savings_that_will_buy_a_generous_annuity_gain_from_surrenders():
    terms = {"annuity_share": 1, "annuity_rate": 0.08}
    assert charges(tiny.fund({"maturity_date": in_years(1)}, terms))["mass_lapse"] == 0


def test_expenses():
    found = charges(tiny.fund(product={"cost_per_policy": 10}))
    middle = np.arange(YEARS) + 0.5
    assert found["expense"] == approx((11 * 1.01**middle - 10) @ 1.03**-middle)


def test_the_whole_position():
    items = [("earned_premiums", 10, 2025), ("subordinated_debt", 20, None)]
    fund = tiny.fund(assets=[holding("cash", 1100, rating="AAA")], items=items, tax_rate=0.25)
    found = position(fund, absolute_mcr=0)
    estimate = savings(0.0)
    lapse, deaths = 0.4 * (1000 - estimate), 0.0015 * (1000 / 1.03**0.5 - estimate)
    reference_scr = (
        np.sqrt(lapse**2 + 0.5 * lapse * deaths + deaths**2) + 0.0045 * estimate / DISCOUNT[:-1]
    )
    assert found.future_scr["drivers"] == approx(reference_scr)
    assert found.risk_margin == approx(0.06 * reference_scr @ DISCOUNT[1:])
    assert found.future_scr["proportional"] == approx(reference_scr[0] / DISCOUNT[:-1])
    surplus = 1000 - estimate - found.risk_margin
    assert found.deferred_tax == approx(0.25 * surplus)
    assert found.own_funds == approx(100 + 0.75 * surplus)
    loss = found.charges.gross["bscr"] + 0.0045 * estimate
    assert found.scr == approx(loss - 0.25 * min(loss, surplus))
    linear = 0.037 * estimate + 0.0007 * (1000 - estimate)
    assert (found.linear_mcr, found.mcr) == approx((linear, max(linear, 0.25 * found.scr)))


def test_the_risk_margin_takes_no_volatility_adjustment():
    fund, basic = tiny.fund(total=0.05), Curve.flat(RATE)
    adjusted = assess(fund, flat(RATE + 0.002, YEARS), basic, regime=2016)
    plain = position(fund)
    assert adjusted.risk_margin == approx(plain.risk_margin)
    assert adjusted.own_funds > plain.own_funds


def test_what_is_unknown_is_an_error_not_a_zero_charge():
    fund = tiny.fund()
    for column, known in (("rating", "BBB"), ("currency", "USD"), ("class", "equity_type2")):
        holdings = fund.assets.holdings.assign(**{column: "other"})
        with pytest.raises(InputError, match=f"{column} 'other' is unknown.*{known}"):
            position(fund.replace(assets=dataclasses.replace(fund.assets, holdings=holdings)))
    with pytest.raises(InputError, match="no column 'network'"):
        position(fund, groups=["network"])
    with pytest.raises(InputError, match=r"within ±0\.1\."):
        position(fund, symmetric_adjustment=0.12)
    with pytest.raises(InputError, match="regime=2016 or 2027"):
        assess(fund, flat())
