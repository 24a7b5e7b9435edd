import dataclasses

import numpy as np
import pandas as pd
import pytest
import QuantLib as ql
from hypothesis import given
from hypothesis import strategies as st
from support import markets, quantlib

from eurofund.example.market import CURVE
from eurofund.market.curve import Curve
from eurofund.market.options import black_vol
from eurofund.scenarios.gaussian_rates import HullWhite
from eurofund.scenarios.heston import Heston
from eurofund.scenarios.sampling import draw_normals

MODEL = Heston(0.03, 0.06, 0.4, 0.5, -0.7)  # far from Feller's condition, as fits are
OPTIONS = pd.DataFrame(
    [(years, strike) for years in (1, 5, 30) for strike in (0.6, 1.0, 1.4)],
    columns=["maturity", "moneyness"],
)


def quantlib_prices(model, rates=None):
    flat = quantlib.term_structure(Curve.flat(0.0))
    terms = (model.reversion, model.long_variance, model.variance_volatility, model.correlation)
    spot = ql.QuoteHandle(ql.SimpleQuote(1.0))
    theirs = ql.HestonModel(ql.HestonProcess(flat, flat, spot, model.initial_variance, *terms))
    engine = ql.AnalyticHestonEngine(theirs, 1e-10, 100_000)
    if rates:
        engine = ql.AnalyticHestonHullWhiteEngine(
            theirs, ql.HullWhite(flat, rates.a, rates.sigma), 192
        )
    prices = []
    for years, strike in OPTIONS.itertuples(index=False):
        expiry = ql.EuropeanExercise(quantlib.TODAY + ql.Period(years, ql.Years))
        option = ql.VanillaOption(ql.PlainVanillaPayoff(ql.Option.Call, strike), expiry)
        option.setPricingEngine(engine)
        prices.append(option.NPV())
    return np.array(prices)


@given(
    st.builds(
        Heston,
        st.floats(0.01, 0.2),
        st.floats(0.01, 0.2),
        *(
            st.floats(*Heston.BOUNDS[k])
            for k in ("reversion", "variance_volatility", "correlation")
        ),
    )
)
def test_prices_agree_with_quantlib(model):
    ours = model.call_prices(*OPTIONS.to_numpy().T)
    np.testing.assert_allclose(ours, quantlib_prices(model), atol=2e-6)


def test_prices_with_random_rates_agree_with_quantlib():
    rates = HullWhite(0.03, 0.009)
    expected = black_vol(quantlib_prices(MODEL, rates), OPTIONS["moneyness"], OPTIONS["maturity"])
    ours = MODEL.implied_vols(OPTIONS, rates.rate_risk(CURVE, 30), 0.0)
    np.testing.assert_allclose(ours, expected, atol=1e-6)


def test_paths_are_martingales_and_give_quantlibs_prices():
    normals, _ = draw_normals(
        "antithetic", (40_000, 5, MODEL.dimensions()), np.random.default_rng(1)
    )
    index = MODEL.simulate(normals)
    assert np.abs(index.mean(axis=0) - 1).max() < 0.004
    for (years, strike), call in zip(
        OPTIONS[:6].itertuples(index=False), quantlib_prices(MODEL), strict=False
    ):
        put = np.maximum(strike - index[:, years], 0)
        assert put.mean() == pytest.approx(call - 1 + strike, abs=3 * put.std() / 200)


@pytest.mark.parametrize("correlation", [-0.4, 0.4])
def test_paths_follow_the_formula_when_rates_and_equity_are_correlated(correlation):
    fit = markets.fitted("hull_white", "heston")
    fit = dataclasses.replace(fit, models=dataclasses.replace(fit.models, rate_equity=correlation))
    table = markets.drawn(fit, count=32_768, horizon=10, longest_rate=1)
    put = table.deflator[:, 10] * np.maximum(1 / table.curve.discount(10) - table.equity[:, 10], 0)
    option, risk = OPTIONS[1:2].assign(maturity=10), fit.models.rates.rate_risk(table.curve, 10)
    with_it, without = (
        fit.models.equity.implied_vols(option, risk, c)[0] for c in (correlation, 0)
    )
    assert black_vol(put.mean(), 1.0, 10) == pytest.approx(with_it, rel=Heston.PRICING_ERROR)
    assert abs(with_it / without - 1) > 3 * Heston.PRICING_ERROR


def test_a_fit_finds_the_model_that_made_the_quotes():
    risk, quotes = HullWhite(0.03, 0.007).rate_risk(CURVE, 10), markets.market()["equity_options"]
    quotes = Heston.basket(quotes.assign(implied_vol=MODEL.implied_vols(quotes, risk, 0.2)))
    found = Heston.fit(quotes, risk, 0.2)
    assert dataclasses.astuple(found) == pytest.approx(dataclasses.astuple(MODEL), rel=1e-3)
