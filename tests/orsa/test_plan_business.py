"""New business, dividends and full calculations along the plan."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest
from support import example, tiny

from eurofund.errors import InputError
from eurofund.example import VALUATION_DATE
from eurofund.market import Curve
from eurofund.market.risk_free import basic_curve
from eurofund.orsa.later_value import later_curve, later_scenarios
from eurofund.orsa.plan.business import build_plan, every_point
from eurofund.orsa.plan.stresses import stressed_positions, under_opening_rules
from eurofund.parameters.plan import Moves, NewBusiness, PlannedDividends
from eurofund.parameters.solvency import SolvencySettings
from eurofund.portfolio.book import Origin
from eurofund.scenarios.real_world import RealWorldModel
from eurofund.solvency import assess
from eurofund.tables.catalogue import schema_of
from eurofund.tables.reading import conform

STILL = np.zeros((1, 3, 6))


def model():
    return RealWorldModel.estimate(example.tables()["history"])


def tiny_plan(sales=None, dividends=None, rate=0.0, date=tiny.DATE, solvency=None, **terms):
    """Three years of a fund that is held in cash, unless `terms` say otherwise."""
    tables = tiny.inputs(**terms)
    tables["policies"] = conform(tables["policies"], schema_of("policies"))
    return build_plan(
        tiny.fund(**terms),
        *(tiny.flat(rate, 8), Curve.flat(rate), model(), tables, date),
        years=3,
        new_business=NewBusiness(**({"premiums": 0} if sales is None else sales)),
        dividends=PlannedDividends(**dividends or {"share": 0}),
        solvency=solvency,
    )


def fund_at(plan, year):
    return plan.funds(plan.paths(STILL), year)[0]


def total(fund, origin):
    return fund.book.by_line(origin).sum()


@pytest.fixture(scope="module")
def plan(fund):
    market = (example.scenarios(64, 12), basic_curve(example.curves()), model())
    return build_plan(fund, *market, example.tables(), VALUATION_DATE, years=3)


def test_a_cohort_neither_dies_nor_leaves_nor_costs_before_it_is_written():
    product = {"cost_per_policy": 7.0, "premium_loading": 0.02}
    plan = tiny_plan({"premiums": [100, 0, 300]}, product=product, total=0.1, partial=0.05, q=0.02)
    staying, kept = 0.9 * 0.98, 0.9 * 0.98 * 0.95
    fund = fund_at(plan, 3)
    assert total(fund, Origin.EURO_RESERVE) == pytest.approx(1098 * kept**3 + 294 * kept)
    assert total(fund, Origin.COUNT) == pytest.approx(1.1 * staying**3 + 0.3 * staying)
    policy_years = (1.1 * (1 + staying + staying**2) + 0.3) * (1 + staying) / 2
    profit = fund.total_assets() - total(fund, Origin.EURO_RESERVE)
    assert profit == pytest.approx(0.02 * 400 - 7 * policy_years)


def test_only_the_cohorts_already_written_are_in_the_fund():
    plan = tiny_plan({"premiums": 100, "growth": 0.5})
    reserves = [total(fund_at(plan, year), Origin.EURO_RESERVE) for year in (1, 2, 3)]
    assert reserves == pytest.approx([1100, 1250, 1475])


def test_new_policies_follow_the_recent_ones_from_their_issue():
    recent = {"seniority": 1, "age": 41, "euro_reserve": 300.0, "unit_linked_reserve": 100.0}
    recent |= {"maturity_date": tiny.in_years(1)}
    plan = tiny_plan({"recent_years": 2}, policy=[{"seniority": 9}, recent])
    assert plan.sales.premiums == pytest.approx(200)
    fund = fund_at(plan, 3)  # a term of two years: only the third cohort is left
    assert total(fund, Origin.EURO_RESERVE) == pytest.approx(1000 + 150)
    assert plan.sales.mix()["euro_share"].item() == pytest.approx(0.75)
    young = fund.book.cells.amounts[:, Origin.UNIT_LINKED_RESERVE] > 0
    assert fund.book.lives["age"][fund.book.cells.life[young]].tolist() == [42]
    assert fund.book.cells.maturity[young].tolist() == [1]


def test_a_guarantee_runs_from_each_cohort_s_issue():
    policy = {"guaranteed_rate": 0.1, "guarantee_end_date": tiny.in_years(1)}
    plan = tiny_plan({"premiums": 100}, policy=policy)
    assert total(fund_at(plan, 3), Origin.EURO_RESERVE) == pytest.approx(1300 * 1.1)


def test_a_closed_book_has_no_model_for_new_business(caplog):
    assert not tiny_plan({}, policy={"seniority": 9}).sales.premiums.any()
    assert "no new business" in caplog.text
    with pytest.raises(InputError, match="Raise recent_years"):
        tiny_plan({"premiums": 100}, policy={"seniority": 9})


def test_dividends_with_their_interest_make_up_what_own_funds_lose():
    terms = {"rate": 0.03, "assets": [tiny.holding("cash", 1200.0)]}
    kept, paid = (
        tiny_plan(dividends=each, **terms).calculate(STILL, every_point(1, 3))
        for each in ({"share": 0}, {"share": 0, "amount": 10})
    )
    assert paid["dividends"].tolist() == pytest.approx([10, 20.3, 30.909])
    assert paid["deflator"].tolist() == pytest.approx(1.03 ** -np.arange(1, 4))
    assert (paid["own_funds"] + paid["dividends"]).tolist() == pytest.approx(
        list(kept["own_funds"])
    )


def test_the_dividend_foreseen_at_the_closing_never_comes_back():
    without, foreseen = (
        tiny_plan(items=items).calculate(STILL, every_point(1, 3))["own_funds"]
        for items in ([], [("foreseeable_dividends", 25.0, None)])
    )
    assert (without - foreseen).tolist() == pytest.approx([25] * 3)


def test_the_rules_follow_the_projected_date():
    plan = tiny_plan(rate=0.02, product={"cost_per_policy": 5.0})
    assert [plan.regime(year) for year in range(4)] == [2016, 2016, 2027, 2027]
    assert under_opening_rules(plan)["year"] == 2
    assert tiny_plan(date=dt.date(2026, 1, 30)).regime(1) == 2027
    assert under_opening_rules(tiny_plan(solvency=SolvencySettings(regime=2016))) is None


def test_a_stress_costs_its_fall_from_its_year_on(caplog):
    assets = [tiny.holding("cash", 1000.0), tiny.holding("equity", 200.0)]
    plan = tiny_plan(assets=assets)
    stresses = {"Central": {2: Moves(equity=-0.5), 9: Moves(equity=-0.9)}}
    positions = stressed_positions(plan, stresses).pivot(index="year", columns="path")
    loss = positions["own_funds"][0] - positions["own_funds"][1]
    equity = fund_at(plan, 1).total_assets() / 6 * plan.paths(STILL).equity[0, 1]
    assert loss[1] == 0 and loss[2] == pytest.approx(0.5 * equity, rel=1e-3)
    assert "year 9 is after the plan" in caplog.text
    with pytest.raises(InputError, match=r"orsa\.stresses\.Odd, year 1"):
        stressed_positions(plan, {"Odd": {1: Moves(corporate_spread=-0.05)}})


def test_every_premium_comes_in_even_where_savers_are_leaving(plan, fund):
    factors = np.zeros((2, 3, 6))
    factors[1, 0] = plan.model.factors_for(rate_level=0.05)
    paths, sold = plan.paths(factors), plan.sales.premiums
    lines = plan.funds(paths, 3)[1].book.lines
    assert lines.notna().all().drop("last_credited_rate").all()
    closed = build_plan(
        *(fund, plan.scenarios, plan.basic, plan.model, example.tables(), VALUATION_DATE),
        years=3,
        new_business=NewBusiness(premiums=0),
    )
    more = plan.funds(paths, 3).yearly["premiums"] - closed.funds(paths, 3).yearly["premiums"]
    mix = plan.sales.mix()
    assert "HERITAGE" not in set(mix["product"])
    # The premiums of the policies in force move a little, through their credited rate.
    assert more == pytest.approx(np.tile(sold * (mix["share"] @ mix["euro_share"]), (2, 1)), 0.01)


def test_a_full_calculation_is_the_closing_s_own(plan):
    today = assess(plan.fund, plan.scenarios, plan.basic, regime=2016)
    assert plan.opening()["ratio"] == pytest.approx(today.ratio, rel=1e-10)
    factors = plan.model.draw(3, 3)
    points = pd.DataFrame({"path": [2, 0], "year": [3, 1]}, [7, 4])
    found, paths = plan.calculate(factors, points).loc[7], plan.paths(factors)
    table = later_scenarios(plan.scenarios, paths, 2, 3, rolling=True)
    later = assess(plan.funds(paths, 3)[2], table, later_curve(paths, 2, 3), regime=2027)
    assert found[["own_funds", "scr", "mcr"]].tolist() == pytest.approx(
        [later.own_funds, later.scr, later.mcr], rel=1e-10
    )
