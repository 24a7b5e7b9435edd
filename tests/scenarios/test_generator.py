import dataclasses

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import kstest
from support import markets

from eurofund.alm import value
from eurofund.errors import InputError
from eurofund.parameters.market import ScenarioSettings
from eurofund.scenarios import ScenarioTable, generate
from eurofund.scenarios.adjustments import adjusted, explosions
from eurofund.scenarios.estimates import Estimator, half_width
from eurofund.scenarios.sampling import draw_normals

METHODS = ["sobol", "sobol_bridge", "sobol_antithetic", "antithetic", "plain"]
SERIES = ("deflator", "equity", "property", "inflation", "zc")


def scaled(fit, factor):
    return dataclasses.replace(fit, models=fit.models.scaled(factor))


@pytest.mark.parametrize("method", METHODS)
def test_the_numbers_are_independent_standard_normals(method):
    normals, _ = draw_normals(method, (4096, 7, 3), np.random.default_rng(1))
    flat = normals.reshape(4096, -1)
    assert np.abs(np.cov(flat.T) - np.eye(21)).max() < 0.1
    assert kstest(flat.ravel(), "norm").pvalue > 0.01


@given(st.sampled_from(METHODS), st.integers(2, 40), st.integers(1, 6))
def test_any_size_can_be_drawn(method, count, horizon):
    table = markets.drawn(markets.fitted(), count=count, horizon=horizon, sampling=method)
    assert table.zc.shape == (count, horizon + 1, 30)
    assert table.batch.shape == (count,)
    assert np.isfinite(table.equity).all()


@pytest.mark.parametrize("method", METHODS)
def test_intervals_are_honest(method):
    """A call on a lognormal index, with the index as control, against Black's price."""
    held = []
    for seed in range(120):
        normals, batch = draw_normals(method, (256, 2, 1), np.random.default_rng(seed))
        index = np.exp(0.2 * normals.sum(axis=(1, 2)) / 2**0.5 - 0.02)
        estimator, call = Estimator(batch, index[:, None] - 1), np.maximum(index - 1, 0)
        held.append(abs(estimator.mean(call) - 0.0796557) <= estimator.half_width(call))
    assert 0.88 <= np.mean(held) < 1


@pytest.mark.parametrize("pairing", [("hull_white", "black_scholes"), ("ddlmm", "heston")])
def test_no_volatility_gives_the_central_scenario(pairing):
    table = markets.drawn(scaled(markets.fitted(*pairing), 0), count=4, horizon=12)
    for name in SERIES:
        np.testing.assert_allclose(
            getattr(table, name)[3], getattr(table.central(), name)[0], 1e-12
        )
    assert (table.dividend == 1).all()


def test_models_share_their_random_numbers_and_streams_do_not():
    fits = (markets.fitted(), markets.fitted("ddlmm", "heston"))
    one, two = (markets.drawn(fit, count=256, horizon=10) for fit in fits)
    other = generate(
        fits[0].models, one.curve, ScenarioSettings(count=256, horizon=10), name="other"
    )
    assert np.corrcoef(one.rate(10)[:, -1], two.rate(10)[:, -1])[0, 1] > 0.95
    np.testing.assert_allclose(one.property * one.deflator, two.property * two.deflator)
    assert not np.isclose(one.equity[:, 1:], other.equity[:, 1:], rtol=1e-9).any()


def test_inflation_and_dividends_have_their_stated_laws():
    table = markets.drawn(markets.fitted(), count=4096, horizon=20, longest_rate=1)
    assert table.inflation[:, 20].mean() == pytest.approx(1.02**20, rel=1e-3)
    # Twenty years of an autoregressive rate of inflation: persistence 0.5, surprises of 1%.
    effects = np.tril(0.5 ** np.abs(np.subtract.outer(range(20), range(20)))).sum(axis=0)
    assert np.log(table.inflation[:, 20]).std() == pytest.approx(
        0.01 * np.linalg.norm(effects), 0.02
    )
    assert np.abs(table.dividend.mean(axis=0) - 1).max() < 0.012
    assert np.log(table.dividend[:, 1]).std() == pytest.approx(0.15, rel=0.04)
    assert np.corrcoef(table.dividend[:, 1], table.equity[:, 1])[0, 1] < -0.5


def test_the_fund_does_not_leak_under_the_richest_models(fund):
    table = markets.drawn(markets.fitted("ddlmm", "heston"), count=1024, horizon=30)
    figures = value(fund, table).metrics()
    assert abs(figures["leak"]) < 4 * figures["leak_standard_error"] < 0.01 * figures["assets"]


def test_nothing_is_adjusted_by_default(scenarios):
    assert adjusted(scenarios, ScenarioSettings()) == (scenarios, [])
    assert explosions(scenarios) == []


def test_moment_matching_gives_todays_prices_and_is_told():
    fit = markets.fitted()
    raw = markets.drawn(fit, count=500, horizon=30, sampling="plain")
    table, told = adjusted(raw, ScenarioSettings(moment_matching=True))
    today = table.curve.discount(np.arange(31) + 10)
    np.testing.assert_allclose((table.deflator * table.price(10)).mean(axis=0), today)
    np.testing.assert_allclose((table.deflator * table.equity).mean(axis=0), 1)
    assert "Moments are matched" in told[0]
    assert markets.failures(table, fit).empty


def test_a_floor_binds_is_told_and_fails_the_tests():
    fit = markets.fitted()
    raw = markets.drawn(fit, count=1024, horizon=30)
    table, told = adjusted(raw, ScenarioSettings(rate_floor=0.015, rate_cap=0.1))
    assert (table.rate(1).min(), table.rate(5).max()) == pytest.approx((0.015, 0.1))
    np.testing.assert_allclose(table.equity * table.deflator, raw.equity * raw.deflator)
    assert "floored at 1.50% and capped at 10.00%" in told[0]
    assert not markets.failures(table, fit).empty


def test_paths_that_explode_are_told_or_refused(scenarios):
    wild = markets.drawn(scaled(markets.fitted("ddlmm"), 2), count=256, horizon=30)
    assert "of 256 scenarios explode: a rate passes 40%" in explosions(wild)[0]
    deflator = scenarios.deflator.copy()
    deflator[6, 20:] = 0
    with pytest.raises(InputError, match="scenario 7 is the first"):
        explosions(dataclasses.replace(scenarios, deflator=deflator))


@pytest.mark.parametrize("order", [np.arange(64), np.r_[0:64:2, 1:64:2]])
def test_antithetic_pairs_are_found_in_a_table_that_does_not_name_them(order):
    table = markets.drawn(markets.fitted(), count=64, horizon=8, sampling="antithetic").take(order)
    found = ScenarioTable.from_frame(table.to_frame().drop(columns="batch"), table.curve)
    np.testing.assert_array_equal(found.batch, table.batch)


def test_independent_scenarios_are_not_paired():
    table = markets.drawn(markets.fitted(), count=64, horizon=8, sampling="plain")
    found = ScenarioTable.from_frame(table.to_frame().drop(columns="batch"), table.curve)
    assert len(set(found.batch)) == 64


def test_the_interval_counts_what_one_extreme_path_does_to_the_slopes():
    random, batch = np.random.default_rng(0), np.arange(1024) // 64
    controls = random.normal(size=(1024, 1)) + 0.3  # so that an error in the slope shows
    values = controls[:, 0].copy()
    controls[5], values[5] = 10.0, 60.0
    estimator = Estimator(batch, controls)
    without = [
        Estimator(batch[batch != b], controls[batch != b]).mean(values[batch != b])
        for b in range(16)
    ]
    assert estimator.half_width(values) == pytest.approx(2.13145 * 15**0.5 * np.std(without), 1e-5)
    assert estimator.half_width(values) > 1.05 * half_width(estimator.corrected(values), batch)
