"""Assets, provisions, profit sharing and tax under statutory accounting, worked out by hand."""

import dataclasses

import numpy as np
import pytest
from pytest import approx
from support import tiny
from support.tiny import bond, flat, holding, path, yearly

from eurofund.alm import project

SHARED = {"profit_share": 0.9}
NO_LAW = {"legal_minimum": False}


def fund(*args, **settings):
    return tiny.fund(*args, **{"accounting": "statutory", "profit_sharing": NO_LAW} | settings)


def test_a_discount_is_amortised_at_the_purchase_yield():
    zero = bond(1000, 2, nominal=1000 * 1.03**2) | {"book_value": 1000 * 1.03**2 / 1.05**2}
    assert yearly(fund(assets=[zero]), flat(0.03)).bond_income == approx(
        [0.05 * zero["book_value"]]
    )


def test_a_spread_does_not_leak():
    risky = bond(900, 5, 0.04, nominal=1000, asset_class="corporate_bond")
    assert yearly(fund(assets=[risky]), flat(0.02)).market_return == approx([0.02])


def test_a_floater_earns_the_short_rate():
    floater = bond(1000, 5, coupon_type="floating")
    assert yearly(fund(assets=[floater]), flat(0.04)).bond_income == approx([40])


def test_an_indexed_bond_earns_inflation_above_what_was_priced():
    linker = bond(1000, 5, coupon_type="inflation_linked")
    assert yearly(fund(assets=[linker]), path(inflation=[1, 1.07])).market_return == approx([0.07])


def test_a_bond_may_outlast_the_horizon_and_the_longest_rate():
    year = yearly(fund(assets=[bond(1000, 70, 0.03)]), flat(0.03, 2))
    assert year.market_return == approx([0.03, 0.03])
    assert year.bonds_market[1] == approx(1030)


def test_a_fund_is_looked_through_and_foreign_assets_follow_their_currency():
    assets = [
        holding("fund", 1000, asset_id="F"),
        holding("equity", 3, parent="F", currency="USD"),
        holding("cash", 1, parent="F"),
    ]
    assets = [{"asset_id": f"H{number}"} | row for number, row in enumerate(assets)]
    year = yearly(fund(assets=assets), path(equity=[1, 1.1], currency=[1, 0.8]))
    assert year.market_return == approx([0.75 * (0.88 - 1)])


def test_the_allocation_moves_in_a_straight_line():
    year = yearly(fund(allocation={4: {"equity": 0.4, "cash": 0.6}}), flat(horizon=5))
    assert year.equity_market == approx([0, 100, 200, 300, 400, 400])


def test_new_bonds_are_bought_at_par_for_the_reinvestment_maturity():
    buyer = fund(allocation={"bonds": 1}, reinvestment_maturity=3)
    table = flat(0.0, 2)
    table = dataclasses.replace(table, zc=np.concatenate([table.zc[:, :2], flat(0.1).zc[:, :1]], 1))
    assert yearly(buyer, table).market_return == approx([0, 1.1**-2 - 1])


@pytest.mark.parametrize("cost", [800, 1200])
def test_bond_gains_go_to_the_capitalisation_reserve_and_losses_empty_it(cost):
    seller = fund(
        assets=[bond(1000, 5) | {"book_value": cost}],
        items=[("capitalisation_reserve", 30, None)],
        allocation={"bonds": 0.5, "cash": 0.5},
        tax_rate=0.25,
    )
    year = yearly(seller, flat())
    gain = (1000 - cost * (1000 / cost) ** 0.2) / 2
    reserved = max(gain, -30 / 0.75)
    assert year.capitalisation_reserve[1] == approx(30 + 0.75 * reserved)
    assert year.realised_gains == approx([gain - reserved])


def test_a_share_of_gains_is_realised_each_year():
    year = yearly(fund(assets=[holding("equity", 1000, 600)], realised_gains=0.25), flat())
    assert (year.realised_gains[0], year.equity_book[1]) == approx((100, 700))


def test_lasting_depreciation_goes_holding_by_holding_and_reverses():
    assets = [holding("equity", 500, 700), holding("equity", 500, 300)]
    year = yearly(fund(assets=assets), path(equity=[1, 1, 1.5]))
    assert year.depreciation_provision == approx([0, 200, 0])
    assert year.provision_charge == approx([200, -200])


def test_the_liquidity_provision_builds_up_over_three_years():
    year = yearly(fund(assets=[holding("property", 910, 1000)]), flat(horizon=4))
    assert year.liquidity_risk_provision == approx([0, 30, 60, 90, 90])


@pytest.mark.parametrize(
    ("clause", "allotted"),
    [
        ("financial", 36),
        ("financial_and_technical", 36 + 0.5 * 4),
        ("legal", 34 + 3.6),
        ("discretionary", 0),
    ],
)
def test_each_clause(clause, allotted):
    """The yield is 4%, and the technical balance 4: a loading of 6 less a commission of 2."""
    terms = SHARED | {"clause": clause, "technical_share": 0.5, "target_rate": -0.006}
    terms |= {"reserve_loading": 0.006, "commission_rate": 0.002}
    year = yearly(fund(product=terms), flat(0.04))
    forgone = 2 * (1.04**0.5 - 1)  # the commission leaves at mid-year
    assert year.allotted == approx([allotted], abs=forgone)


def test_the_legal_minimum_carries_a_debit_forward_and_spares_own_funds():
    terms = {"clause": "discretionary", "target_rate": 0}
    items = [("profit_sharing_debit", 50, None)]
    saver = fund(
        None, terms, [holding("cash", 1250)], items, profit_sharing={"legal_minimum": True}
    )
    year = yearly(saver, flat(0.04, 2))
    assert year.profit_sharing_debit == approx([50, 16, 0])
    assert year.set_aside == approx([0, 34 - 16])


def test_the_target_blends_the_market_and_last_year():
    terms = SHARED | {"last_credited_rate": 0.01, "target_spread": 0.002}
    rules = {"market_rate": {"share": 0.5, "spread": 0}, "target_rate": {"market_weight": 0.75}}
    year = yearly(fund(product=terms, **rules), flat(0.06))
    assert year.credited == approx([1000 * (0.75 * 0.032 + 0.25 * 0.01)])
    assert year.set_aside == approx([54 - 26.5])


@pytest.mark.parametrize(
    ("levers", "used"),
    [
        (
            ["expiring_reserve", "reserve", "gains"],
            {"expiring_reserve": 10, "reserve": 20, "gains": 20},
        ),
        (["gains", "reserve"], {"gains": 0.9 * 0.5 * 100, "reserve": 5}),
    ],
)
def test_levers_are_pulled_in_order_within_their_limits(levers, used):
    items = [("profit_sharing_reserve", 10, 2018), ("profit_sharing_reserve", 40, 2025)]
    saver = fund(
        product=SHARED | {"target_rate": 0.05},
        assets=[holding("equity", 1150, 1050)],
        items=items,
        profit_sharing=NO_LAW | {"levers": levers},
    )
    year = yearly(saver, flat())
    assert {lever: getattr(year, f"from_{lever}")[0] for lever in used} == approx(used)


def test_the_insurer_gives_up_part_of_its_margin():
    saver = fund(product={"profit_share": 0.5, "target_rate": 0.05})
    assert yearly(saver, flat(0.04)).credited == approx([20 + 0.25 * 20])


def test_a_vintage_is_credited_after_eight_years():
    items = [("profit_sharing_reserve", 50, 2025)]
    saver = fund(None, {"target_rate": 0}, [holding("cash", 1050)], items)
    assert yearly(saver, flat(horizon=9)).profit_sharing == approx([0] * 7 + [50, 0])


@pytest.mark.parametrize(("target", "left"), [(0.0, 40), (0.15, 20)])
def test_the_reserve_stays_in_its_corridor(target, left):
    rules = NO_LAW | {"reserve_floor": 0.02, "reserve_cap": 0.04, "reserve_limit": 1}
    items = [("profit_sharing_reserve", 60, 2025)]
    saver = fund(
        None, {"target_rate": target}, [holding("cash", 1060)], items, profit_sharing=rules
    )
    assert yearly(saver, flat()).profit_sharing_reserve[1] == approx(left)


def test_a_tax_loss_is_carried_forward():
    saver = fund(product={"target_rate": 0}, items=[("tax_loss", 50, None)], tax_rate=0.25)
    year = yearly(saver, flat(0.04, 3))
    assert year.tax == approx([0, 0.25 * 30, 10])
    assert year.dividend == approx([40, 32.5, 30])


def test_at_the_horizon_policyholders_get_the_reserve_and_their_share_of_gains():
    items = [("profit_sharing_reserve", 50, 2025)]
    saver = fund(
        None, SHARED | {"target_rate": 0}, [holding("equity", 1500, 1400)], items, tax_rate=0.2
    )
    run, theirs = project(saver, flat()), 0.9 * 100 * 1050 / 1400
    assert run.best_estimate == approx([1050 + theirs])
    assert run.tax_value == approx([0.2 * (100 - theirs)])
