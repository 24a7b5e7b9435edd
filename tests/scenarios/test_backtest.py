import numpy as np
import pandas as pd
import pytest
from support import example

from eurofund.parameters.studies import RealWorldSettings
from eurofund.scenarios.backtest import SIGNIFICANCE, backtest, verdicts


@pytest.fixture(scope="module")
def history():
    return example.tables()["history"][:170]


@pytest.fixture(scope="module")
def forecasts(history):
    return backtest(history, RealWorldSettings())


def test_a_history_of_the_generators_own_kind_passes(forecasts):
    summary = verdicts(forecasts)
    assert len(summary) == 14
    assert (summary["p_value"] >= SIGNIFICANCE).all()
    assert 0.04 < summary.query("horizon == 1")["outside_90"].mean() < 0.2


def test_a_volatility_that_is_too_low_is_rejected(history):
    settings = RealWorldSettings(volatilities={"equity": 0.04})
    summary = verdicts(backtest(history[["date", "equity"]], settings))
    assert summary["p_value"].iloc[0] < 0.01


def test_a_forecast_knows_nothing_of_what_follows(history, forecasts):
    changed = history[:100].copy()
    changed.loc[changed.index[80:], ["equity", "rate_10y"]] *= 3
    again = backtest(changed, RealWorldSettings())
    both = again[again["date"] < history["date"].iloc[80]].merge(
        forecasts, on=["series", "horizon", "date"]
    )
    assert len(both) > 30
    np.testing.assert_array_equal(both["q05_x"], both["q05_y"])
    assert (both["observed_x"] != both["observed_y"]).any()


def test_a_short_history_gives_no_forecast():
    short = pd.DataFrame(
        {"date": pd.date_range("2020-01-31", periods=30, freq="ME"), "equity": 1.0}
    )
    assert verdicts(backtest(short, RealWorldSettings())).empty
