import numpy as np
import pandas as pd
import pytest
from support import example

from eurofund.errors import InputError
from eurofund.example.market import CURVE
from eurofund.market.curve import Curve
from eurofund.parameters.studies import RealWorldSettings
from eurofund.scenarios.real_world import FACTORS, RealWorldModel
from eurofund.scenarios.table import central_scenario


def estimated(history=None, **settings):
    history = example.tables()["history"] if history is None else history
    return RealWorldModel.estimate(history, RealWorldSettings(**settings))


def test_no_volatility_and_no_premium_give_the_central_scenario():
    model = estimated(equity_premium=0, property_premium=0, volatilities=dict.fromkeys(FACTORS, 0))
    table = model.table(CURVE, model.draw(3, 6), breakeven=Curve.flat(0.02))
    central = central_scenario(CURVE, 6, 30, Curve.flat(0.02))
    for name in ("deflator", "equity", "property", "inflation", "zc"):
        np.testing.assert_allclose(getattr(table, name)[2], getattr(central, name)[0], rtol=1e-13)
    assert not table.government_spread.any()
    assert not table.corporate_spread.any()


def test_paths_earn_the_premiums_and_meet_the_target_curve():
    target = {1: 0.01, 10: 0.045, 30: 0.04}
    model = estimated(equity_premium=0.05, property_premium=0.01, target_curve=target)
    table = model.table(CURVE, model.draw(8192, 7, sampling="sobol"))
    for maturity, rate in target.items():
        assert table.rate(maturity)[:, 5].mean() == pytest.approx(rate, abs=2e-5)
    assert (table.equity * table.deflator)[:, 7].mean() == pytest.approx(1.05**7, rel=3e-3)
    assert (table.property * table.deflator)[:, 7].mean() == pytest.approx(1.01**7, rel=1e-3)
    assert abs(table.corporate_spread.mean(axis=0)).max() < 5e-5


def test_a_term_premium_lowers_expected_rates_evenly():
    model = estimated(term_premium=0.01, target_year=4)
    table = model.table(CURVE, np.zeros((1, 6, len(FACTORS))))
    gaps = table.rate(10)[0] - table.central().rate(10)[0]
    np.testing.assert_allclose(gaps, [0, -0.0025, -0.005, -0.0075, -0.01, -0.01, -0.01], atol=1e-14)


def test_named_moves_come_out_as_asked():
    model = estimated()
    moves = {"equity": -0.3, "rate_level": 0.01, "rate_slope": -0.004, "corporate_spread": 0.015}
    factors = np.stack([np.zeros(len(FACTORS)), model.factors_for(**moves)])[:, None]
    table = model.table(CURVE, factors)
    assert table.equity[1, 1] / table.equity[0, 1] == pytest.approx(0.7)
    assert np.diff(table.rate(10)[:, 1]) == pytest.approx(0.01)
    assert np.diff(table.rate(1)[:, 1]) == pytest.approx(0.014)
    assert np.diff(table.corporate_spread[:, 1]) == pytest.approx(0.015)
    with pytest.raises(InputError, match="no risk factor"):
        model.factors_for(gold=0.1)


def test_estimates_recover_the_process_that_made_the_history():
    dates = pd.date_range("1700-01-31", periods=6000, freq="ME")
    shocks = np.random.default_rng(0).normal(0, 12**-0.5, (2, len(dates)))
    rate = np.zeros(len(dates))
    for month in range(1, len(dates)):
        rate[month] = 0.8 ** (1 / 12) * rate[month - 1] + 0.007 * shocks[0, month]
    equity = np.exp(np.cumsum(0.15 * (0.6 * shocks[0] + 0.8 * shocks[1])))
    model = estimated(pd.DataFrame({"date": dates, "equity": equity, "rate_10y": rate}))
    assert model.volatilities[[0, 2]] == pytest.approx([0.15, 0.007], rel=0.1)
    assert model.persistence[2] == pytest.approx(0.8, abs=0.06)
    assert model.correlations[0, 2] == pytest.approx(0.6, abs=0.07)


def test_a_missing_series_is_assumed_and_told(caplog):
    history = example.tables()["history"].drop(columns="corporate_spread")
    assert estimated(history).assumed == ("corporate_spread",)
    assert "real_world.volatilities.corporate_spread" in caplog.text
    assert estimated(history, volatilities={"corporate_spread": 0.3}).assumed == ()
