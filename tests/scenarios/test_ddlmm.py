import dataclasses

import numpy as np
import pandas as pd
import pytest
import QuantLib as ql
from support import markets

from eurofund.errors import InputError
from eurofund.example.market import CURVE
from eurofund.market.curve import Curve
from eurofund.market.swaptions import Swaptions
from eurofund.parameters.market import CalibrationSettings
from eurofund.scenarios import calibrate
from eurofund.scenarios.calibration import priced
from eurofund.scenarios.ddlmm import Ddlmm

MODEL = Ddlmm(0.08, 0.07, 0.04, 0.004, 0.1, 0.8, 0.15, 0.6)


def test_each_step_keeps_deflated_bonds_exactly_martingales():
    """By quadrature over a year's two normals, from a state three years out."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(30)
    normals = np.tile([1.5, -0.7], (900, 4, 1))
    normals[:, 3] = np.dstack(np.meshgrid(nodes, nodes)).reshape(-1, 2)
    deflator, prices = MODEL.scaled(2).simulate(CURVE, normals, 30)
    weights = np.outer(weights, weights).ravel() / weights.sum() ** 2
    later = weights @ (deflator[:, 4, None] * prices[:, 4, :-1])
    np.testing.assert_allclose(later, deflator[0, 3] * prices[0, 3, 1:], rtol=1e-11)


@pytest.mark.parametrize("spread", [-0.01, 0.0, 0.02])
@pytest.mark.parametrize("expiry", [0.5, 10])
def test_a_caplet_is_worth_quantlibs_displaced_black_price(spread, expiry):
    flat = Ddlmm(0.05, 0.1, 0.1, 0.0, 0.1, 1.0, 0.1, 0.6)
    caplet = Swaptions.on(
        CURVE, pd.DataFrame([{"expiry": expiry, "tenor": 1, "strike_spread": spread}])
    )
    forward, deviation = caplet.forward[0], 0.1 * expiry**0.5
    price = ql.blackFormula(
        ql.Option.Call, forward + spread, forward, deviation, caplet.annuity[0], 0.05
    )
    assert flat.swaption_prices(caplet)[0] == pytest.approx(price, rel=1e-12)


def vols_on_paths(table, quotes):
    swaptions = Swaptions.on(table.curve, quotes)
    prices = []
    for expiry, flows, spread in zip(
        quotes["expiry"].astype(int), swaptions.flows, swaptions.strike_spread, strict=True
    ):
        swap = 1 - table.zc[:, expiry, : len(flows)] @ flows
        straddle = np.mean(table.deflator[:, expiry] * np.abs(swap)) / table.curve.discount(expiry)
        prices.append((straddle - spread * swaptions.annuity[len(prices)]) / 2)
    return swaptions.normal_vols(np.array(prices))


def test_paths_show_the_skew_of_the_formula():
    fit = markets.fitted("ddlmm")
    quotes = fit.smile.query("expiry in (2, 10) and tenor in (1, 5) and abs(strike_spread) == 0.01")
    vols = vols_on_paths(markets.drawn(fit, count=8192, horizon=10, longest_rate=5), quotes)
    np.testing.assert_allclose(vols, quotes["model_vol"], rtol=0.02)
    assert (vols[1::2] > 1.08 * vols[::2]).all()


def test_a_fit_finds_the_model_that_made_the_quotes():
    market = markets.market()
    vols = priced(MODEL, market["curve"], market["swaptions"])["model_vol"]
    fit = calibrate(
        **market | {"swaptions": market["swaptions"].assign(normal_vol=vols)}, rate_model="ddlmm"
    )
    assert fit.models.rates.displacement == pytest.approx(MODEL.displacement, rel=0.05)
    assert max(fit.metrics()["swaption_rmse_bp"], fit.metrics()["smile_rmse_bp"]) < 0.15


def test_it_fits_2023_better_than_g2pp_and_so_do_its_paths(reference_data):
    fit, gaussian = (
        markets.fitted(m, "black_scholes", reference_data, 2023) for m in ("ddlmm", "g2pp")
    )
    table = markets.drawn(
        fit, markets.market(reference_data, 2023)["curve"], count=4096, horizon=30
    )
    errors = 1e4 * (vols_on_paths(table, fit.swaptions) - fit.swaptions["normal_vol"])
    worst = max(fit.metrics()["swaption_rmse_bp"], np.sqrt(np.mean(errors**2)))
    assert worst < 0.7 * gaussian.metrics()["swaption_rmse_bp"]


def test_with_no_smile_the_displacement_is_assumed_and_told(caplog):
    market = markets.market()
    flat = market | {"swaptions": market["swaptions"].query("strike_spread == 0")}
    assert calibrate(**flat, rate_model="ddlmm").models.rates.displacement == 0.1
    assert "calibration.ddlmm.displacement" in caplog.text


def test_a_displacement_too_small_for_the_curve_is_refused():
    settings = CalibrationSettings(ddlmm={"displacement": 0.002})
    with pytest.raises(InputError, match=r"Raise calibration\.ddlmm\.displacement"):
        calibrate(
            **markets.market() | {"curve": Curve.flat(-0.005)},
            settings=settings,
            rate_model="ddlmm",
        )


def test_rates_stay_above_the_displacement():
    fit = markets.fitted("ddlmm")
    rates = dataclasses.replace(MODEL, displacement=0.01).scaled(3)
    fit = dataclasses.replace(fit, models=dataclasses.replace(fit.models, rates=rates))
    assert -0.0101 < markets.drawn(fit, count=512, horizon=20).rate(1).min() < 0
