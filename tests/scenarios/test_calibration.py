import datetime as dt
import json

import numpy as np
import pytest
from support import example, markets

from eurofund.errors import InputError
from eurofund.market.options import black_vol
from eurofund.market.swaptions import latest_quotes
from eurofund.parameters.market import CalibrationSettings
from eurofund.scenarios import calibrate
from eurofund.scenarios.models import MarketModels


def calibrated(settings=None, rate_model="hull_white", equity_model="black_scholes", **changed):
    """`changed` maps an input to a function of it."""
    inputs = {k: changed.get(k, lambda same: same)(v) for k, v in markets.market().items()}
    chosen = CalibrationSettings(**settings or {})
    return calibrate(**inputs, settings=chosen, rate_model=rate_model, equity_model=equity_model)


def times(column, factor):
    return lambda quotes: quotes.assign(**{column: quotes[column] * factor})


@pytest.mark.parametrize(
    ("factor", "said"),
    [(1e4, "basis points"), (100, "in per cent"), (1 / 0.03, "lognormal"), (0.01, "too small")],
)
def test_swaption_volatilities_in_another_unit_are_refused(factor, said):
    with pytest.raises(InputError, match=f"swaptions, column normal_vol.*{said}"):
        calibrated(swaptions=times("normal_vol", factor))


@pytest.mark.parametrize(("factor", "said"), [(100, "per cents"), (0.01, "too small")])
def test_equity_volatilities_in_another_unit_are_refused(factor, said):
    with pytest.raises(InputError, match=f"column implied_vol.*{said}"):
        calibrated(equity_options=times("implied_vol", factor))


def test_a_thin_basket_is_refused():
    thin = {"expiries": (5, 10), "tenors": (5, 10)}
    assert len(calibrated(thin).swaptions) == 4
    with pytest.raises(InputError, match=r"too thin for g2pp.*5 pairs.*has 4"):
        calibrated(thin, "g2pp")
    with pytest.raises(InputError, match="no quote is in the basket"):
        calibrated({"expiries": (11,)})
    with pytest.raises(InputError, match="too thin for heston"):
        calibrated(equity_model="heston", equity_options=lambda q: q[q["moneyness"] == 1])


def test_correlations_that_are_not_positive_definite_are_refused():
    impossible = {"rate_equity": 0.9, "rate_property": 0.9, "equity_property": -0.9}
    with pytest.raises(InputError, match="not positive definite"):
        calibrated({"correlations": impossible})


def test_a_parameter_on_its_bound_and_a_poor_fit_are_told():
    assert calibrated().warnings == ()
    rising = calibrated(swaptions=lambda q: q.assign(normal_vol=0.002 + 0.0003 * q["expiry"]))
    assert "a ends on its lower bound" in rising.warnings[0]
    assert "misses the swaptions" in rising.warnings[-1]


def test_weights_choose_the_quotes_and_pull_the_fit():
    def weighted(quotes):
        heavy = (quotes["expiry"] == 1) & (quotes["tenor"] == 1)
        return quotes.assign(weight=(quotes["strike_spread"] == 0) * np.where(heavy, 1e6, 1.0))

    fit = calibrated(swaptions=weighted)
    assert fit.swaptions["model_vol"][0] == pytest.approx(fit.swaptions["normal_vol"][0], abs=1e-6)
    assert fit.smile.empty  # those quotes were given no weight


def test_only_the_last_quotes_up_to_the_date_are_fitted():
    quotes = example.tables()["swaptions"]
    assert set(latest_quotes(quotes, dt.date(2025, 7, 15))["date"].dt.month) == {6}
    with pytest.raises(InputError, match="every quote is later"):
        latest_quotes(quotes, dt.date(2020, 1, 1))


def test_equity_paths_give_the_quoted_volatility_with_the_rates_share_in_it():
    fit = calibrated({"correlations": {"rate_equity": 0.4}})
    table = markets.drawn(fit, count=8192, horizon=10, longest_rate=1)
    put = table.deflator[:, 10] * np.maximum(1 / table.curve.discount(10) - table.equity[:, 10], 0)
    quoted = fit.equity_options["implied_vol"].iloc[-1]
    assert black_vol(put.mean(), 1.0, 10) == pytest.approx(quoted, rel=0.005)
    assert np.mean(fit.models.equity.volatilities[:10]) < quoted - 0.01


@pytest.mark.parametrize("pairing", [("g2pp", "black_scholes"), ("ddlmm", "heston")])
def test_models_are_stored_exactly(pairing):
    models = markets.fitted(*pairing).models
    assert MarketModels.from_dict(json.loads(json.dumps(models.to_dict()))) == models


@pytest.mark.parametrize("pairing", [("g2pp", "black_scholes"), ("ddlmm", "heston")])
def test_quotes_of_zero_give_no_volatility(pairing):
    zeros = {"swaptions": times("normal_vol", 0), "equity_options": times("implied_vol", 0)}
    fit = calibrated(None, *pairing, **zeros)
    table = markets.drawn(fit, count=32, horizon=5)
    np.testing.assert_allclose(table.equity[3], table.central().equity[0], rtol=1e-12)
    assert markets.failures(table, fit).empty
