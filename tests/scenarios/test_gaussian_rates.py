import numpy as np
import pandas as pd
import pytest
import QuantLib as ql
from support import markets, quantlib

from eurofund.example.market import CURVE
from eurofund.market.curve import Curve
from eurofund.parameters.market import CalibrationSettings
from eurofund.scenarios.calibration import priced
from eurofund.scenarios.gaussian_rates import G2pp, HullWhite

QUOTES = pd.DataFrame(
    [(expiry, tenor) for expiry in (1, 5, 10, 30) for tenor in (1, 10, 30)],
    columns=["expiry", "tenor"],
).assign(strike_spread=0.0, normal_vol=0.007, weight=1.0)
TWO_FACTORS = G2pp(0.4, 0.009, 0.03, 0.008, -0.7)


@pytest.mark.parametrize("curve", [CURVE, Curve.flat(0.004)])
@pytest.mark.parametrize(
    "model", [HullWhite(0.03, 0.008), TWO_FACTORS, G2pp(1, 0.01, 0.01, 0.006, 0.5)]
)
def test_swaption_prices_agree_with_quantlib(curve, model):
    structure = quantlib.term_structure(curve)
    if isinstance(model, HullWhite):
        engine = ql.JamshidianSwaptionEngine(ql.HullWhite(structure, model.a, model.sigma))
    else:
        theirs = ql.G2(structure, model.a, model.sigma, model.b, model.eta, model.rho)
        engine = ql.G2SwaptionEngine(theirs, 8.0, 400)
    expected = quantlib.model_vols(
        quantlib.swaption_helpers(structure, QUOTES, engine), curve, QUOTES
    )
    np.testing.assert_allclose(priced(model, curve, QUOTES)["model_vol"], expected, rtol=2e-6)


@pytest.mark.parametrize(
    ("year", "model", "best_known"),
    [
        (2025, "hull_white", 2.24),
        (2025, "g2pp", 2.11),
        (2023, "hull_white", 6.92),
        (2023, "g2pp", 6.54),
    ],
)
def test_fits_are_as_good_as_the_best_found_with_quantlib(reference_data, year, model, best_known):
    fit = markets.fitted(model, "black_scholes", reference_data, year)
    assert len(fit.swaptions) == 100
    assert round(fit.metrics()["swaption_rmse_bp"], 2) <= best_known


def test_a_fit_finds_the_model_that_made_the_quotes():
    quotes = markets.fitted().swaptions
    quotes = quotes.assign(normal_vol=priced(TWO_FACTORS, CURVE, quotes)["model_vol"])
    found = G2pp.fit(CURVE, quotes, quotes[:0], CalibrationSettings())
    assert list(vars(found).values()) == pytest.approx(list(vars(TWO_FACTORS).values()), rel=1e-3)


@pytest.mark.parametrize("model", [HullWhite(0.05, 0.01), TWO_FACTORS])
def test_paths_have_no_discretisation_bias(model):
    """Logs are linear in the normals: one path per normal gives their exact means and variances."""
    horizon, dimensions = 20, model.dimensions()
    normals = np.vstack([np.zeros(horizon * dimensions), np.eye(horizon * dimensions)])
    deflator, prices = model.simulate(CURVE, normals.reshape(-1, horizon, dimensions), 30)
    logs = np.log(deflator[:, :, None] * np.dstack([np.ones_like(deflator), prices]))
    variance = ((logs[1:] - logs[0]) ** 2).sum(axis=0)
    today = CURVE.discount(np.add.outer(np.arange(horizon + 1), np.arange(31)))
    np.testing.assert_allclose(np.exp(logs[0] + variance / 2), today, rtol=1e-10)
    np.testing.assert_allclose(variance[1:, 0], model.rate_risk(CURVE, horizon).variance, rtol=1e-9)


def test_zero_coupon_prices_are_quantlibs_for_the_same_factors():
    model = HullWhite(0.04, 0.009)
    _, prices = model.simulate(CURVE, np.random.default_rng(0).normal(size=(1, 7, 2)), 20)
    theirs = ql.HullWhite(quantlib.term_structure(CURVE), model.a, model.sigma)
    at_zero, at_one = (np.log([theirs.discountBond(7, 7 + m, r) for m in (1, 20)]) for r in (0, 1))
    short_rates = (np.log(prices[0, 7, [0, 19]]) - at_zero) / (at_one - at_zero)
    assert short_rates[0] == pytest.approx(short_rates[1], abs=1e-9)


def test_rates_may_be_negative():
    table = markets.drawn(markets.fitted(), Curve.flat(-0.004), count=256, horizon=10)
    assert (table.rate(1)[:, -1] < -0.01).any()
    assert markets.failures(table, markets.fitted()).empty
