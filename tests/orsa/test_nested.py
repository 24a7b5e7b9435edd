"""The full calculation, against a closed form and against a world with no risk."""

import dataclasses

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm
from support import example, tiny

from eurofund.alm import project
from eurofund.alm.repricing import discounted_flows
from eurofund.errors import InputError
from eurofund.market import Curve
from eurofund.market.risk_free import basic_curve
from eurofund.orsa.later_value import inner_table, net_asset_values
from eurofund.orsa.nested.capital import ValueAtRisk, inner_noise
from eurofund.orsa.nested.fitting import Budget, fitting_points
from eurofund.orsa.nested.one_year import OneYear, shard
from eurofund.orsa.nested.search import accelerate
from eurofund.orsa.nested.study import compare
from eurofund.parameters.market import ScenarioSettings
from eurofund.parameters.orsa import NestedSettings
from eurofund.parameters.studies import RealWorldSettings
from eurofund.portfolio.assets import BONDS
from eurofund.scenarios import generate
from eurofund.scenarios.black_scholes import BlackScholes
from eurofund.scenarios.real_world import RealWorldModel

# One policy earns each year the larger of a guarantee and a share of the return on equity.
ASSETS, RESERVE, GUARANTEE, SHARE, YEARS = 1500.0, 1000.0, 0.01, 0.5, 4
RATE, PREMIUM, IMPLIED, REAL = 0.02, 0.04, 0.15, 0.2


def yearly_cost():
    """Today's value of what a euro of reserve becomes in a year, by Black and Scholes."""
    strike, forward = 1 + GUARANTEE / SHARE, 1 + RATE
    d = np.log(forward / strike) / IMPLIED + IMPLIED / 2
    call = forward * norm.cdf(d) - strike * norm.cdf(d - IMPLIED)
    return (1 + GUARANTEE + SHARE * call) / forward


def exact_value(factor):
    index = (1 + RATE) * (1 + PREMIUM) * np.exp(REAL * factor - REAL**2 / 2)
    reserve = RESERVE * (1 + np.maximum(GUARANTEE, SHARE * (index - 1)))
    return ASSETS * index - reserve * yearly_cost() ** (YEARS - 1)


def exact_scr():
    return ASSETS - RESERVE * yearly_cost() ** YEARS - exact_value(norm.ppf(0.005)) / (1 + RATE)


def real_world(volatilities, **settings):
    still = np.array(volatilities, dtype=float)
    return RealWorldModel(still, np.ones(6), np.eye(6), 0.01, RealWorldSettings(**settings))


def cliquet(inner, seed=1, sampling="sobol"):
    fund = tiny.fund(
        {"guaranteed_rate": GUARANTEE}, {"profit_share": SHARE}, [tiny.holding("equity", ASSETS)]
    )
    models = dataclasses.replace(
        example.calibration().models.scaled(0), equity=BlackScholes((IMPLIED,))
    )
    settings = ScenarioSettings(count=inner, horizon=YEARS, longest_rate=10, sampling=sampling)
    table = generate(models, Curve.flat(RATE), settings, seed=seed)
    return OneYear(fund, table, table.curve, real_world([REAL, 0, 0, 0, 0, 0], equity_premium=0.04))


def risk_of(year):
    return ValueAtRisk(year.today()["net_asset_value"].item(), year.discount)


def test_each_later_value_converges_to_the_closed_form():
    factors = np.outer([-3, -1, 0, 2], np.eye(6)[0])
    gaps = [
        np.abs(cliquet(inner).values(factors)["net_asset_value"] - exact_value(factors[:, 0])).max()
        for inner in (64, 8192)
    ]
    assert gaps[1] < min(0.3, gaps[0] / 4)  # euros, of about 400


def test_the_capital_converges_to_the_closed_form():
    year = cliquet(1024)
    risk, outer = risk_of(year), year.draw(128, seed=1)
    values = year.values(outer)["net_asset_value"].to_numpy()
    low, high = risk.interval(values)
    assert low < exact_scr() and high is None
    assert risk.scr(values) == pytest.approx(risk.scr(exact_value(outer[:, 0])), rel=2e-3)

    many = year.draw(20_000, seed=1)  # of which the accelerator values the worst, for real

    def value(chosen):
        return year.values(many[chosen])["net_asset_value"].to_numpy()

    found = accelerate(-many[:, 0], value, risk.tail_size(len(many)), 50)
    assert found.valuations == 150
    assert risk.loss(found.quantile) == pytest.approx(exact_scr(), rel=0.025)


def test_the_inner_interval_covers_the_inner_error():
    outer, gaps, widths = np.outer(norm.ppf([0.005]), np.eye(6)[0]), [], []
    for seed in range(25):
        year = cliquet(256, seed, "plain")
        today, values = year.today(), year.values(outer)
        risk = ValueAtRisk(today["net_asset_value"].item(), year.discount)
        gaps.append(risk.scr(values["net_asset_value"].to_numpy()) - exact_scr())
        widths.append(inner_noise(risk, today, values).ci95)
    assert np.mean(np.abs(gaps) < widths) >= 0.85
    assert np.mean(widths) == pytest.approx(2.1 * np.std(gaps), rel=0.35)


def test_with_no_volatility_and_no_premium_no_capital_is_needed(fund):
    """Bonds are priced at the risk-free curve, and every premium is within the boundary."""
    curve = basic_curve(example.curves())
    settings = ScenarioSettings(count=32, horizon=30)
    table = generate(example.calibration().models.scaled(0), curve, settings)
    assets = fund.assets
    risk_free = discounted_flows(assets, curve, table.breakeven).sum(axis=1)
    assets = assets.revalued(np.where(assets.engine_class == BONDS, risk_free, assets.market_value))
    assets = dataclasses.replace(assets, holdings=assets.holdings.assign(rating="AAA"))
    fund = fund.replace(assets=assets, boundary="ifrs17")
    year = OneYear(
        fund, table, curve, real_world(np.zeros(6), equity_premium=0, property_premium=0)
    )
    risk, values = risk_of(year), year.values(year.draw(3, seed=1))
    assert risk.today == pytest.approx(project(fund, table.central()).shareholder_value[0])
    assert values["forward_value"].to_numpy() == pytest.approx(values["net_asset_value"].to_numpy())
    assert abs(risk.scr(values["net_asset_value"].to_numpy())) < 1e-4 * risk.today


@pytest.fixture(scope="module")
def year(fund, scenarios):
    model = RealWorldModel.estimate(example.tables()["history"])
    return OneYear(fund, inner_table(scenarios.until(8), 100), basic_curve(example.curves()), model)


def test_today_s_value_is_the_plain_valuation_s(year):
    today = year.today()
    assert today["net_asset_value"].item() == pytest.approx(
        net_asset_values(year.fund, year.inner).mean(), rel=1e-12
    )
    central = project(year.fund, year.inner.central()).shareholder_value[0]
    assert today["forward_value"].item() == pytest.approx(central, rel=1e-12)


def test_shards_change_no_bit_and_forward_values_stand_alone(year):
    outer = year.draw(70, seed=3)
    whole = year.values(outer)
    parts = [year.values(outer[shard(70, number, 3)]) for number in range(3)]
    assert [len(part) for part in parts] == [0, 64, 6]
    pd.testing.assert_frame_equal(pd.concat(parts, ignore_index=True), whole, check_exact=True)
    assert year.forward_values(outer[:4]) == pytest.approx(whole["forward_value"][:4].to_numpy())


@given(st.integers(1, 10**6), st.integers(1, 300))
def test_shards_cover_every_scenario_once(count, shards):
    slices = [shard(count, number, shards) for number in range(shards)]
    assert [0, *(each.stop for each in slices)] == [*(each.start for each in slices), count]


def test_too_small_an_inner_table_is_refused(year):
    with pytest.raises(InputError, match=r"Raise scenarios\.count"):
        dataclasses.replace(year, inner=inner_table(year.inner, 16))
    with pytest.raises(InputError, match=r"Raise scenarios\.horizon"):
        dataclasses.replace(year, inner=year.inner.until(1))


def test_the_quantile_is_the_25th_worst_of_5000():
    risk, values = ValueAtRisk(100.0, 0.5), np.random.default_rng(1).permutation(5000) + 1.0
    assert risk.scr(values) == 100 - 0.5 * 25
    assert risk.interval(values) == (100 - 0.5 * 36, 100 - 0.5 * 16)  # binomial(5000, 0.005)


def test_the_outer_interval_covers_the_true_quantile():
    risk, samples = ValueAtRisk(0.0, 1.0), np.random.default_rng(2).standard_normal((300, 2000))
    bounds = np.array([risk.interval(sample) for sample in samples])
    assert 0.94 <= np.mean((bounds[:, 0] < norm.ppf(0.995)) & (norm.ppf(0.995) < bounds[:, 1])) < 1


def test_the_bias_is_that_of_a_normal_law_widened_by_noise():
    random, noise = np.random.default_rng(3), 0.1
    folds = random.standard_normal((200_000, 1)) + 4 * noise * random.standard_normal((200_000, 16))
    values = pd.DataFrame(folds).add_prefix("fold_")
    found = inner_noise(ValueAtRisk(0.0, 1.0), 0 * values.head(1), values)
    assert found.bias == pytest.approx(norm.ppf(0.995) * (np.hypot(1, noise) - 1), rel=0.15)
    assert found.by_size["bias"].is_monotonic_decreasing


def test_a_world_with_no_risk_is_compared_without_failing():
    year = dataclasses.replace(cliquet(32), model=real_world(np.zeros(6)))
    settings = NestedSettings(outer=20, inner=32, trials=1, fitting_paths=256)
    points = fitting_points(year, Budget(256, 64, 0.995), 1, [settings.design])
    figures = compare(year, year.values(year.draw(20, seed=1)), points, settings, 1).metrics
    for name in ("accelerated", "curve_fitting"):
        assert figures[f"scr_{name}"] == pytest.approx(figures["scr_nested"])
    assert figures["scr_metamodel"] >= figures["scr_lsmc"]
    assert figures["scr_nested"] < 0  # the premium is then a certain gain
