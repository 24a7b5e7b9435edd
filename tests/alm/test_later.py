"""A projected fund is a fund like any other: valuing it gives the rest of the projection."""

import dataclasses

import numpy as np
import pytest
from support import example, tiny

from eurofund.alm import advance, project
from eurofund.alm.layout.bonds import DEFAULT_PROBABILITIES, LOSS_GIVEN_DEFAULT
from eurofund.alm.layout.opening import Dividends
from eurofund.scenarios.table import INDICES

# They start afresh at each valuation date.
RESTARTED = ("value_best_estimate", "value_discretionary", "opening_")
# Under market-value accounting, only their sum means anything.
INCOME = ("bond_income", "realised_gains")


def rest_of(path, years):
    """One scenario, as seen from a later date."""
    series = {name: each[:, years:] for name, each in path._series().items()}
    for name in (*INDICES, "currency"):
        if name in series:
            series[name] = series[name] / series[name][:, :1]
    later = {"curve": path.curve.forward(years), "breakeven": path.breakeven.forward(years)}
    return dataclasses.replace(path, **series, **later)


@pytest.mark.parametrize("years", [1, 4, 12])
@pytest.mark.parametrize("random", [False, True])
@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"boundary": "ifrs17"},
        {"accounting": "market_value"},
        {"allocation": {6: {"bonds": 0.6, "equity": 0.3, "cash": 0.1}}},
    ],
    ids=["statutory", "all premiums", "market value", "moving allocation"],
)
def test_every_later_account_is_given_back(scenarios, settings, random, years):
    fund = example.fund(**settings)
    path = scenarios.take([3]) if random else scenarios.central()
    whole = project(fund, path, detail="paths").trail
    later = advance(fund, path.until(years))[0]
    rest = project(later, rest_of(path, years), detail="paths").trail
    skipped = RESTARTED + INCOME * ("accounting" in settings)
    for part in ("positions", "accounts", "flows"):
        for name, found in getattr(rest, part).items():
            if not name.startswith(skipped):
                expected = getattr(whole, part)[name][:, years:]
                np.testing.assert_allclose(found, expected, rtol=1e-7, atol=1e-5, err_msg=name)


def test_two_steps_make_one(fund, scenarios):
    path = scenarios.take([7])
    halfway = advance(fund, path.until(2))[0]
    stepped = advance(halfway, rest_of(path, 2).until(3))[0]
    direct = advance(fund, path.until(5))[0]
    one, other = (project(each, rest_of(path, 5)) for each in (stepped, direct))
    assert one.best_estimate == pytest.approx(other.best_estimate, rel=1e-10)
    assert one.shareholder_value == pytest.approx(other.shareholder_value, rel=1e-8)


def test_each_scenario_has_its_own_fund(fund, scenarios):
    together = advance(fund, scenarios.until(2))
    assert len(together) == len(scenarios)
    for at in (0, 63, 64, 200):
        alone = advance(fund, scenarios.until(2).take([at]))[0]
        np.testing.assert_allclose(together[at].assets.market_value, alone.assets.market_value)
        np.testing.assert_allclose(together[at].book.cells.amounts, alone.book.cells.amounts)
    with pytest.raises(IndexError):
        together[len(scenarios)]


def test_shareholders_inject_nothing_in_real_years():
    fund, year = tiny.fund({"guaranteed_rate": 0.05}), tiny.flat(0.01)
    assert advance(fund, year)[0].total_assets() == pytest.approx(1050)
    later = advance(fund, year, Dividends(share=1.0))
    assert later[0].total_assets() == pytest.approx(1010)
    assert later.yearly["dividend"][0, 0] == 0


def test_shareholders_take_the_planned_dividend():
    later = advance(tiny.fund(), tiny.flat(0.04), Dividends(share=0.25, amount=3.0))
    assert later.yearly["dividend"][0, 0] == pytest.approx(13)
    assert later[0].total_assets() == pytest.approx(1027)


def test_a_real_year_earns_the_spread_less_defaults_and_suffers_its_move():
    loss = LOSS_GIVEN_DEFAULT * DEFAULT_PROBABILITIES["BBB"]
    price = 1000 * np.exp(-0.02 * 5)
    bond = tiny.bond(price, 5, nominal=1000, asset_class="corporate_bond", rating="BBB")
    fund = tiny.fund(assets=[bond])
    widened = dataclasses.replace(tiny.flat(), corporate_spread=np.array([[0.0, 0.01]]))
    for year, change in ((tiny.flat(), 0.0), (widened, 0.01)):
        expected = price * np.exp(0.02 - loss - 4 * change)
        assert advance(fund, year, Dividends())[0].total_assets() == pytest.approx(expected, 1e-4)


def test_the_later_holdings_are_worth_what_the_kernel_says(fund, scenarios):
    years = scenarios.until(3).take(slice(0, 4))
    moves = np.outer([0.01, -0.002, 0.0, 0.03], [0, 1, 0.5, 2])
    years = dataclasses.replace(years, corporate_spread=moves, government_spread=moves / 3)
    later = advance(fund, years, Dividends(share=0.5))
    position = later._blocks[0].position
    for at in range(4):
        assets = later[at].assets
        for values, basis in ((assets.market_value, "market"), (assets.book_value, "book")):
            names = [f"{name}_{basis}" for name in ("bonds", "equity", "property")]
            expected = [position[name][at] for name in (*names, "cash")]
            np.testing.assert_allclose(assets.by_class(values), expected, rtol=1e-9)
