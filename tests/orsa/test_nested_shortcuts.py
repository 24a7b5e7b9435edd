"""The searches, the proxies and the metamodel, where the right answer is known."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm
from support import example

from eurofund.market.risk_free import basic_curve
from eurofund.orsa.later_value import inner_table, later_scenarios
from eurofund.orsa.nested.capital import ValueAtRisk
from eurofund.orsa.nested.fitting import (
    Budget,
    extreme_points,
    fitting_points,
    pooled_means,
    real_world_points,
    sobol_points,
)
from eurofund.orsa.nested.metamodel import metamodel, spread_out
from eurofund.orsa.nested.one_year import OneYear
from eurofund.orsa.nested.orderings import Sensitivities, adversities, pure_factors, ranks
from eurofund.orsa.nested.proxies import denoised, fit_proxy
from eurofund.orsa.nested.replicating import instrument_prices
from eurofund.orsa.nested.search import accelerate, anneal, compare_searches
from eurofund.orsa.nested.variance import variance_reduction, white_deviation
from eurofund.scenarios.real_world import FACTORS, RealWorldModel

RISK = ValueAtRisk(0.0, 1.0)


@pytest.fixture(scope="module")
def year(fund, scenarios):
    model = RealWorldModel.estimate(example.tables()["history"])
    return OneYear(fund, inner_table(scenarios.until(6), 128), basic_curve(example.curves()), model)


class Counted:
    def __init__(self, values):
        self.values, self.asked = values, []

    def __call__(self, chosen):
        self.asked += chosen.tolist()
        return self.values[chosen]


def annealed(adversity, value, tail, seed, mean_jump=0.5):
    random = np.random.default_rng(seed)
    return anneal(adversity, value, tail, mean_jump=mean_jump, temperature=1.0, random=random)


@given(st.integers(0, 1000), st.integers(1, 10), st.integers(1, 40), st.floats(0, 2))
def test_a_search_counts_what_it_values_and_never_overstates(seed, tail, batch, noise):
    values, errors = np.random.default_rng(seed).standard_normal((2, 60))
    adversity = noise * errors - values
    for search in (
        lambda value: accelerate(adversity, value, tail, batch),
        lambda value: annealed(adversity, value, tail, seed),
    ):
        found = search(value := Counted(values))
        assert found.valuations == len(value.asked) == len(set(value.asked))
        assert found.quantile == np.sort(values[value.asked])[tail - 1] >= np.sort(values)[tail - 1]


def test_the_accelerator_stops_one_batch_after_the_tail_is_whole():
    values = np.arange(5000.0)
    for late, valuations, quantile in ((30, 100, 24), (70, 150, 24), (400, 100, 25)):
        adversity = -values
        adversity[3] = -late  # one of the worst hides at this rank
        found = accelerate(adversity, values.__getitem__, 25, 50)
        assert (found.valuations, found.quantile) == (valuations, quantile)


def test_a_better_ordering_costs_less_and_succeeds_more():
    values, errors = np.random.default_rng(1).standard_normal((2, 2000))
    scores = {"forward_value": 0.03 * errors - values, "standard_norm": 2 * errors - values}
    table = compare_searches(
        scores, values, RISK, batches=[10], temperature=1.0, trials=10, seed=1
    ).set_index(["method", "ordering"])
    for method in ("accelerator", "annealing"):
        good, poor = table.loc[method, "forward_value"], table.loc[method, "standard_norm"]
        assert good["scr"] == RISK.scr(values)
        assert good["success_rate"] == 1 > poor["success_rate"]
        assert good["mean_valuations"] < min(60, poor["mean_valuations"])
        assert poor["worst_gap"] < 0 == good["worst_gap"]


def test_the_norms_are_the_paper_s(year):
    factors = year.draw(5, seed=1)
    pure = pure_factors(year.model, factors)
    losses = np.array([[4, 1, 2, 0, 0, 0], [-4, -1, 6, 0, 0, 0]], dtype=float)
    scores = adversities(pure, Sensitivities(2.0, losses, 0 * losses), np.zeros(5))
    precision = np.linalg.inv(year.model.correlations)
    assert scores["standard_norm"] ** 2 == pytest.approx(np.diag(factors @ precision @ factors.T))
    a, b, c = pure[:, :3].T
    assert scores["sensitivity_norm"] ** 2 == pytest.approx(4 * a**2 + b**2 / 4 + 4 * c**2)
    expected = 4 * a**2 * (a < 0) + b**2 / 4 * (b < 0) + c**2 * np.where(c < 0, 1, 9)
    assert scores["asymmetric_norm"] ** 2 == pytest.approx(expected)
    assert ranks(np.array([1.0, 9.0, 5.0])).tolist() == [3, 1, 2]


def test_the_corrected_forward_value_is_exact_at_the_shocks(year):
    shocks = Sensitivities.of(year, 0.995)
    pure = shocks.size * np.vstack([np.eye(6)[2], -np.eye(6)[2], -np.eye(6)[0]])
    found = year.values(year.model.correlate(pure))
    scores = adversities(pure, shocks, found["forward_value"].to_numpy())
    assert np.diff(-scores["corrected_forward"]) == pytest.approx(np.diff(found["net_asset_value"]))
    assert shocks.value[0, 0] > 0 > shocks.value[1, 0]  # a fall in equity costs


def test_each_design_lies_where_it_says(year):
    random = np.random.default_rng(1)
    boxed = sobol_points(year, 512, 0.995, random)
    assert np.abs(pure_factors(year.model, boxed)).max(axis=0) == pytest.approx(3.07, abs=0.02)
    drawn = real_world_points(year, 4000, random)
    assert np.cov(drawn.T) == pytest.approx(year.model.correlations, abs=0.07)
    pilot = pd.DataFrame(boxed, columns=FACTORS).assign(value=-boxed[:, 4])
    worst = extreme_points(year, pilot, 500, 0.995, random)
    assert worst[:, 4].min() == pytest.approx(norm.ppf(0.98), abs=0.05)


def test_budgets_are_equal_and_least_squares_finds_the_full_values(year):
    points = fitting_points(year, Budget(6400, 32, 0.995), 1, ["extreme"])
    assert points.groupby("kind")["paths"].sum().tolist() == [6400, 6400]
    assert points[points["kind"] == "noisy"].groupby("part").size().tolist() == [50] * 4
    outer = year.draw(30, seed=1)
    full = year.values(outer)["net_asset_value"].to_numpy()
    for method in ("lsmc", "curve_fitting", "replicating"):
        fitted = fit_proxy(year, method, points, outer, 4)
        assert np.sqrt(np.mean((fitted.values - full) ** 2)) < 0.1 * full.std(), method


def test_the_error_that_a_part_shares_is_taken_out():
    random = np.random.default_rng(1)
    factors, part = random.standard_normal((400, 6)), np.arange(400) % 4
    truth = factors[:, 0] - factors[:, 2] ** 2
    error = np.array([3, -1, -4, 2])[part] + np.array([1, -1, 0, 0])[part] * factors[:, 1]
    points = pd.DataFrame(factors, columns=FACTORS).assign(value=truth + error, part=part)
    assert denoised(points, 2) == pytest.approx(truth, abs=1e-8)


def test_pooled_controls_take_out_what_they_explain():
    controls = np.random.default_rng(2).standard_normal((50, 8, 3)) * [1, 1e6, 0]
    samples = [(level + each @ [2, 1e-6, 5], each) for level, each in enumerate(controls)]
    plain, corrected = pooled_means(samples)
    assert corrected == pytest.approx(np.arange(50), abs=1e-9)
    assert np.std(plain - corrected) > 0.5


def test_a_portfolio_of_the_instruments_is_replicated(year):
    held = {"equity index": 100.0, "equity put, 0y, at 100%": -60.0, "zero-coupon bond, 10y": 500.0}
    factors, outer = year.draw(300, seed=1), year.draw(50, seed=2)

    def worth(at):
        return 7 + instrument_prices(year, at)[list(held)].to_numpy() @ list(held.values())

    points = pd.DataFrame(factors, columns=FACTORS).assign(
        value=worth(factors), part=0, paths=1, kind="noisy"
    )
    assert fit_proxy(year, "replicating", points, outer, 4).values == pytest.approx(worth(outer))


def test_instruments_cost_what_the_inner_scenarios_say(year):
    table, factors = example.scenarios(2048, 6), year.model.correlate(np.eye(6)[[2]] - np.eye(6)[0])
    year = OneYear(year.fund, table, table.curve, year.model)
    paths, prices = year.paths(factors), instrument_prices(year, factors).iloc[0]
    later = later_scenarios(table, paths, 0, 1)
    payoff = np.maximum(0.9 / table.curve.discount(4) - paths.equity[0, 1] * later.equity[:, 3], 0)
    assert prices["equity put, 3y, at 90%"] == pytest.approx(
        np.mean(later.deflator[:, 3] * payoff), rel=0.05
    )
    today = table.curve.discount(np.arange(6, 17))
    strike = (today[0] - today[-1]) / today[1:].sum() - 0.01
    payoff = np.maximum(strike * later.zc[:, 5, :10].sum(axis=1) + later.zc[:, 5, 9] - 1, 0)
    assert prices["receiver swaption, 5y into 10y, at -1%"] == pytest.approx(
        np.mean(later.deflator[:, 5] * payoff), rel=0.1
    )


def test_the_metamodel_restores_the_spread_that_a_proxy_misses():
    gaps = []
    for seed in range(10):
        proxy, missed = np.random.default_rng(seed).standard_normal((2, 5000))
        value = Counted(0.9 * proxy - 0.3 + 0.6 * missed)
        found = metamodel(proxy, value, RISK, 100)
        assert len(set(value.asked)) == found.valuations == 100
        gaps.append(found.scr / (0.3 + norm.ppf(0.995) * np.hypot(0.9, 0.6)) - 1)
    assert abs(np.mean(gaps)) < 0.03  # the proxy alone is 17% too low
    assert np.abs(gaps).max() < 0.12


def test_the_metamodel_keeps_the_larger_scr_and_leaves_a_true_proxy_alone():
    proxy = np.random.default_rng(1).standard_normal(1000)
    assert metamodel(proxy, proxy.__getitem__, RISK, 50).scr == pytest.approx(RISK.scr(proxy))
    prudent = metamodel(proxy, (proxy + 1).__getitem__, RISK, 50)
    assert prudent.scr == RISK.scr(proxy) == pytest.approx(prudent.corrected_scr + 1)


@given(st.lists(st.integers(-3, 50), min_size=1, max_size=40), st.integers(1, 50))
def test_validation_points_are_distinct(values, count):
    assert len(set(spread_out(np.array(values, float), count))) == min(count, len(values))


def test_white_s_error_is_that_of_repeated_fits():
    random = np.random.default_rng(3)
    factor = random.standard_normal(500)
    terms, at = np.column_stack([np.ones(500), factor]), np.array([1, -2.5])
    samples = (1 + np.abs(factor)) * random.standard_normal((400, 500))
    spread = np.std(samples @ np.linalg.pinv(terms).T @ at)
    found = np.mean([white_deviation(terms, sample, at) for sample in samples[:20]])
    assert found == pytest.approx(spread, rel=0.1)


def test_antithetic_paths_and_controls_cut_the_variance(year):
    table = variance_reduction(year, example.calibration().models, Budget(16384, 64, 0.995), 1)
    variance = table.set_index(["sampling", "control_variates"])["variance"]
    assert variance["plain", False] == 1
    assert variance["plain", True] < 0.6 and variance["antithetic", False] < 0.6
