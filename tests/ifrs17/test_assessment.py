import dataclasses

import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtri
from support import example, tiny

from eurofund.alm import project, value
from eurofund.errors import InputError
from eurofund.ifrs17 import risk_adjustment
from eurofund.ifrs17.estimate import discount_curve
from eurofund.ifrs17.groups import GROUP
from eurofund.market import Curve
from eurofund.parameters.ifrs17 import RiskAdjustmentSettings
from eurofund.parameters.solvency import SolvencySettings

QUICK = SolvencySettings(groups=("product",), selection_scenarios=8)
STOCHASTIC = ["binomial", "lee_carter", "gaussian_process"]


def assess(fund, table, surfaces=None, **settings):
    chosen = RiskAdjustmentSettings(**{"paths": 128, "nested_paths": 0} | settings)
    return risk_adjustment(fund, table, chosen, surfaces=surfaces, solvency=QUICK)


@pytest.fixture(scope="module")
def table(scenarios):
    return scenarios.take(slice(64)).until(12)


@pytest.fixture(scope="module")
def usual(grouped, table, mortality):
    return assess(grouped, table, mortality, nested_paths=8)


def test_current_estimate_is_the_valuation_within_its_own_boundary(grouped, table, usual):
    pooled = example.fund(example.tables(400), boundary="ifrs17")
    wanted = value(pooled, table).by_group["best_estimate"]
    np.testing.assert_allclose(usual.groups["current_estimate"], wanted, rtol=1e-9)
    narrow = assess(grouped, table, contract_boundary="solvency2").metrics()["current_estimate"]
    assert narrow == pytest.approx(
        value(pooled.replace(boundary="solvency2"), table).metrics()["best_estimate"]
    )
    assert narrow != pytest.approx(wanted.sum(), rel=1e-5)


def test_curve_takes_the_premium_or_the_adjustment():
    basic, adjusted = Curve.flat(0.02), Curve.flat(0.023)
    assert discount_curve(basic, adjusted, RiskAdjustmentSettings()) is adjusted
    curve = discount_curve(basic, adjusted, RiskAdjustmentSettings(illiquidity_premium=0.005))
    assert curve.spot(10) == pytest.approx(0.025)


def test_figures_rise_with_the_confidence_level(grouped, table, mortality, usual):
    low, high = usual.metrics(), assess(grouped, table, mortality, confidence=0.9).metrics()
    for key in ("risk_adjustment", "shocks", *STOCHASTIC):
        assert high[key] > low[key] > 0
    assert high["cost_of_capital"] == low["cost_of_capital"]
    wide = usual.equivalents.pivot(index=["method", "way"], columns="measure", values="amount")
    assert len(wide) == 9 and (wide["tail_value_at_risk"] > wide["value_at_risk"]).all()


def test_allocation_adds_up_and_shows_diversification(usual):
    groups, total = usual.groups, usual.metrics()["risk_adjustment"]
    assert groups["risk_adjustment"].sum() == pytest.approx(total)
    assert groups["alone"].sum() > total
    opening = usual.run_off[usual.run_off["year"] == 0]
    for column in ("risk_adjustment", "current_estimate", "policies"):
        np.testing.assert_allclose(opening[column], groups[column])


def test_equivalent_scenarios_are_the_nearest(grouped, table, usual):
    values, numbers = project(grouped, table).best_estimate, usual.summary["scenario_numbers"]
    gaps = np.abs(values - usual.metrics()["current_estimate"])
    assert numbers["closest_value"] == gaps.argmin() + 1
    flows = usual.flows.drop(columns="year")
    assert flows["closest_flows"].sum() == pytest.approx(values[numbers["closest_flows"] - 1])
    assert flows["mean"].sum() == pytest.approx(project(grouped, table.central()).best_estimate[0])
    distances = flows.sub(flows["all_scenarios"], axis=0).abs().sum()
    assert distances["closest_flows"] <= distances["closest_value"]
    assert (usual.nested["error_ci95"] > 0).all()


def test_the_shortcut_has_no_error_when_all_scenarios_are_alike(grouped, table, mortality):
    alike = table.central().take([0] * 3)
    nested = assess(
        grouped, alike, mortality, nested_paths=70, level_uncertainty={"enabled": True}
    ).nested
    np.testing.assert_allclose(nested[["error", "correlation"]], [[0, 1]] * 3, atol=1e-6)


def test_a_misleading_scenario_is_told_and_corrected(plain_fund, caplog):
    """The margin on an exit follows the rate, which is 1% in each scenario and 5% in the mean."""
    fund = plain_fund({"count": 50}, total=0.1)
    low = tiny.flat(0.01, 4).take([0, 0])
    result = assess(fund, dataclasses.replace(low, curve=Curve.flat(0.05)), nested_paths=64)
    figures = result.metrics()
    assert figures["nested"] == pytest.approx(assess(fund, low).metrics()["binomial"], rel=0.05)
    assert figures["binomial"] > 4 * figures["nested"]
    assert "Rely on the nested figure" in caplog.text


def test_levels_join_a_stochastic_headline_and_leave_the_metrics(grouped, table, mortality, usual):
    levels = {"enabled": True, "surrenders": 0.8}
    options = {"method": "lee_carter", "level_uncertainty": levels}
    result = assess(grouped, table, mortality, **options)
    figures = result.metrics()
    assert [figures[key] for key in STOCHASTIC] == [usual.metrics()[key] for key in STOCHASTIC]
    assert figures["risk_adjustment"] == figures["with_level_uncertainty"] > figures["lee_carter"]
    assert figures["confidence"] == pytest.approx(0.75, abs=0.01)
    assert result.groups["risk_adjustment"].sum() == pytest.approx(figures["risk_adjustment"])
    by_year = result.run_off.groupby("year")["risk_adjustment"].sum()
    assert by_year[0] > by_year[5] > by_year[11] > 0


def test_results_do_not_depend_on_threads(grouped, table, mortality, usual, monkeypatch):
    monkeypatch.setenv("EUROFUND_THREADS", "3")
    again = assess(grouped, table, mortality, nested_paths=8)
    for name, frame in usual.tables().items():
        pd.testing.assert_frame_equal(frame, again.tables()[name], check_exact=True)


def test_a_method_on_surfaces_needs_a_history(grouped, table):
    with pytest.raises(InputError, match="mortality_history"):
        assess(grouped, table, method="gaussian_process")


RATE, YEARS, SIZE = 0.03, 4, ndtri(0.75) / ndtri(0.995)
DISCOUNT = (1 + RATE) ** -np.arange(1, YEARS + 1)


def test_shocks_and_cost_of_capital_by_hand(plain_fund):
    """1,000 euros are due in four years. Only mass lapse and catastrophe can pay them sooner."""
    result = assess(plain_fund(None), tiny.flat(RATE, YEARS), method="cost_of_capital")
    lapse = 0.4 * 1000 * (1 - DISCOUNT[-1])
    deaths = 0.0015 * 1000 * ((1 + RATE) ** -0.5 - DISCOUNT[-1])
    capital, figures = np.sqrt(lapse**2 + deaths**2 + 0.5 * lapse * deaths), result.metrics()
    assert figures["shocks"] == pytest.approx(SIZE * capital)
    assert figures["risk_adjustment"] == pytest.approx(0.06 * capital * DISCOUNT.sum())
    assert ndtri(figures["confidence"]) == pytest.approx(ndtri(0.995) * 0.06 * DISCOUNT.sum())
    wanted = [0.06 * capital * DISCOUNT[: YEARS - year].sum() for year in range(YEARS)]
    np.testing.assert_allclose(result.run_off["risk_adjustment"], wanted)
    assert (figures["binomial"], figures["lee_carter"]) == (pytest.approx(0, abs=1e-6), None)


@pytest.mark.parametrize(("rates", "rise"), [({"q": 0.1}, 0.15), ({"total": 0.1}, 0.5)])
def test_first_year_shocks_grow_with_the_root_of_the_cover(plain_fund, rates, rise):
    fund, table = plain_fund(None, **rates), tiny.flat(RATE, YEARS)
    on_exit = 1000 * (1 + RATE) ** -0.5
    on_staying = (project(fund, table).best_estimate[0] - 0.1 * on_exit) / 0.9
    wanted = 0.1 * rise * SIZE * np.sqrt(YEARS) * (on_exit - on_staying)
    assert assess(fund, table, shocks="first_year").metrics()["shocks"] == pytest.approx(wanted)


def test_groups_are_portfolios_by_cohort(plain_fund):
    products = [
        {"product": "P", "portfolio": "Euro"},
        {"product": "Q", "portfolio": "Euro"},
        {"product": "R"},
    ]
    policies = [
        {"product": "P", "seniority": 0.5},
        {"product": "Q", "seniority": 0.9},
        {"product": "Q", "seniority": None, "issue_date": "2019-12-31"},
        {"product": "R", "seniority": 1.2},
    ]
    for years, names in (
        (None, ["Euro", "Euro", "Euro", "R"]),
        (1, ["Euro 2025", "Euro 2025", "Euro 2019", "R 2024"]),
        (5, ["Euro 2025–2029", "Euro 2025–2029", "Euro 2015–2019", "R 2020–2024"]),
    ):
        fund = plain_fund(policies, products, cohort_years=years)
        assert fund.book.lines[GROUP].tolist() == names
    groups = assess(fund, tiny.flat(RATE, YEARS)).groups
    assert groups["group"].tolist() == sorted(set(names))
    assert groups["current_estimate"].tolist() == pytest.approx(
        DISCOUNT[-1] * np.array([1e3, 2e3, 1e3])
    )


@pytest.mark.parametrize("settings", [{"confidence": 0.99, "paths": 128}, {"nested_paths": 3}])
def test_too_few_paths_are_refused(settings):
    with pytest.raises(ValueError, match="paths"):
        RiskAdjustmentSettings(**settings)
