"""What must hold whatever the fund: nothing leaks, the books balance, and pooling is exact."""

import dataclasses

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import example, tiny

from eurofund.alm import project, value
from eurofund.alm.repricing import on_curve, with_index_moved
from eurofund.errors import InputError
from eurofund.market import Curve
from eurofund.portfolio.assets import EQUITY
from eurofund.portfolio.merging import merged


def assert_sound(fund, table, **options):
    run = project(fund, table, **options)
    assert np.isfinite(run.best_estimate).all()
    assert np.abs(run.identity_gap).max() <= 1e-9 * run.assets
    assert run.balance_gap.max() <= 1e-9 * run.assets
    return run


def assert_no_leak(fund, table):
    assert_sound(fund, table)
    central = value(fund, table.central()).metrics()
    assert abs(central["leak"]) <= 1e-9 * central["assets"]
    figures = value(fund, table).metrics()
    assert abs(figures["leak"]) <= 4 * figures["leak_standard_error"] + 1e-9 * figures["assets"]
    return figures


@pytest.mark.parametrize("mode", ["full", "flexing", "liabilities_only"])
@pytest.mark.parametrize("accounting", ["statutory", "market_value"])
@pytest.mark.parametrize("boundary", ["solvency2", "ifrs17"])
def test_money_is_conserved_and_the_books_balance(scenarios, mode, accounting, boundary):
    assert_sound(example.fund(accounting=accounting, boundary=boundary), scenarios, mode=mode)


def test_the_leak_is_noise_alone(fund, scenarios):
    figures = assert_no_leak(fund, scenarios)
    parts = figures["best_estimate"] + figures["shareholder_value"] + figures["tax_value"]
    assert parts == pytest.approx(figures["assets"], rel=1e-9)
    assert 0 < figures["tvog"] < figures["discretionary"]


def test_a_scenario_that_is_not_a_number_stops_the_run(fund, scenarios):
    equity = scenarios.equity.copy()
    equity[6, 4] = np.nan
    with pytest.raises(InputError, match="Scenario 7 does not conserve money"):
        project(fund, dataclasses.replace(scenarios, equity=equity))


@pytest.mark.parametrize(
    "stress", [{}, {"mortality_factor": 1.15, "surrender_factor": 0.5, "immediate_surrender": 0.4}]
)
def test_pooled_and_seriatim_agree_in_every_scenario(scenarios, stress):
    table, runs = scenarios.take(slice(64)), []
    seriatim = example.fund(pooled=False, boundary="ifrs17")
    pooled = example.fund(boundary="ifrs17")
    assert len(merged(seriatim.book).lines) == len(pooled.book.lines) < len(seriatim.book.lines) / 5
    for book in (seriatim.book, pooled.book, merged(seriatim.book)):
        runs.append(project(pooled.replace(book=book.with_lines(**stress)), table))
    for run in runs[1:]:
        for name, values in run.by_group.items():
            np.testing.assert_allclose(values, runs[0].by_group[name], atol=1e-11 * run.assets)


def test_results_do_not_depend_on_threads_groups_or_neighbours(fund, scenarios):
    one = project(fund, example.scenarios(count=1024, horizon=8), threads=1)
    three = project(fund, example.scenarios(count=1024, horizon=8), threads=3)
    np.testing.assert_array_equal(one.best_estimate, three.best_estimate)
    whole = project(fund, scenarios).best_estimate
    np.testing.assert_allclose(project(fund, scenarios.take([70, 3])).best_estimate, whole[[70, 3]])
    split = project(example.fund(by=("network", "sex")), scenarios, by=("network", "sex"))
    np.testing.assert_allclose(split.best_estimate, whole, rtol=1e-11)


def test_flexing_is_exact_until_surrenders_react(fund, scenarios):
    def error(fund):
        full, flexed = (project(fund, scenarios, mode=m).best_estimate for m in ("full", "flexing"))
        return np.abs(flexed / full - 1).max()

    settled = example.tables() | {
        "products": example.tables()["products"].assign(surrender_penalty=0)
    }
    assert error(example.fund(settled, dynamic_surrenders="none")) < 1e-10
    assert 1e-7 < error(fund) < 5e-3


def _only(**kept):
    """The example with some tables filtered or changed."""
    tables = example.tables()
    return example.fund(tables | {name: change(tables[name]) for name, change in kept.items()})


def _on(curve, fund, table):
    return on_curve(fund, table.curve, curve, table.breakeven), table.rebased(curve)


def test_negative_rates(fund, scenarios):
    figures = assert_no_leak(*_on(Curve.flat(-0.01), fund, scenarios))
    assert figures["shareholder_value"] < value(fund, scenarios).metrics()["shareholder_value"]


def test_an_equity_crash_is_shared_with_policyholders(fund, scenarios):
    before, after = (
        assert_no_leak(f, scenarios) for f in (fund, with_index_moved(fund, EQUITY, -0.6))
    )
    assert 0 < before["best_estimate"] - after["best_estimate"] < before["assets"] - after["assets"]
    assert after["discretionary"] < before["discretionary"]


def test_five_points_on_rates_with_mass_surrenders(fund, scenarios):
    before = value(fund, scenarios).metrics()["shareholder_value"]
    fund, table = _on(scenarios.curve.shifted(0.05), fund, scenarios)
    run_on = fund.replace(book=fund.book.with_lines(immediate_surrender=0.4))
    assert assert_no_leak(run_on, table)["shareholder_value"] < before / 2
    first_year = tiny.yearly(run_on, table.central())
    assert first_year.capitalisation_reserve[1] == pytest.approx(0, abs=1e-6)
    assert first_year.realised_gains[0] < 0


def test_assets_below_reserves(scenarios):
    def halved(assets):
        return assets.assign(**assets[["market_value", "book_value", "nominal"]] / 2)

    figures = assert_no_leak(_only(assets=halved), scenarios)
    assert figures["shareholder_value"] < 0 and figures["best_estimate"] > figures["assets"]


def test_an_empty_reserve_can_fill_again(scenarios):
    fund = _only(balance_sheet=lambda items: items[items["item"] != "profit_sharing_reserve"])
    assert_no_leak(fund, scenarios)
    reserve = project(fund, scenarios, detail="mean").trail.positions["profit_sharing_reserve"][0]
    assert reserve[0] == 0 < reserve[5]


def test_no_bonds(scenarios):
    fund = _only(assets=lambda assets: assets[~assets["class"].str.endswith("bond")])
    assert_no_leak(fund, scenarios)
    assert not project(fund, scenarios, detail="mean").trail.positions["bonds_market"].any()


def test_a_unit_linked_book_is_worth_its_reserves_less_its_loadings(scenarios):
    policy = {"euro_reserve": 0, "unit_linked_reserve": 1000}
    fund = tiny.fund(policy, {"unit_linked_loading": 0.01}, accounting="statutory")
    figures = assert_no_leak(fund, scenarios)
    assert figures["deterministic"] == pytest.approx(1000 * 0.99**30)
    assert figures["best_estimate"] == pytest.approx(1000 * 0.99**30, rel=0.03)
    assert figures["discretionary"] == 0


def test_a_book_that_runs_off_early_keeps_its_reserve(scenarios):
    policy = {"maturity_date": tiny.in_years(2)}
    items = [("profit_sharing_reserve", 100, 2025)]
    fund = tiny.fund(
        policy, assets=[tiny.holding("cash", 1200)], items=items, accounting="statutory"
    )
    assert_no_leak(fund, scenarios)
    assert tiny.estimate(fund, tiny.flat(0.0, 20)) == pytest.approx(1100)


@given(
    rate=st.floats(-0.02, 0.08),
    guarantee=st.floats(0, 0.045),
    exits=st.tuples(*[st.floats(0, 0.9)] * 3),
    book_values=st.tuples(*[st.floats(100, 900)] * 2),
    premium=st.floats(0, 500),
)
def test_any_small_fund_conserves_money(rate, guarantee, exits, book_values, premium):
    fund = tiny.fund(
        {"guaranteed_rate": guarantee, "annual_premium": premium, "unit_linked_reserve": 200},
        {
            "profit_share": 0.9,
            "reserve_loading": 0.007,
            "cost_per_policy": 3,
            "switch_to_euro": 0.1,
        },
        [tiny.bond(600, 6, 0.02), tiny.holding("equity", *book_values)],
        q=exits[0],
        total=exits[1],
        partial=exits[2],
        accounting="statutory",
        dynamic_surrenders="maximum",
        tax_rate=0.25,
        social_levy=0.172,
    )
    assert_sound(fund, example.scenarios().take(slice(8)).until(12).rebased(Curve.flat(rate)))
