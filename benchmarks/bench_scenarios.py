"""The scenario generators: speed against QuantLib's, the fits, and the noise that is left."""

import os
import time
from pathlib import Path

import numpy as np
import QuantLib as ql

from benchmarks.common import Measure, example, reference, seconds
from eurofund.alm import project
from eurofund.alm.valuation import estimator_of
from eurofund.market.risk_free import basic_curve, build_curves, valuation_curve
from eurofund.market.swaptions import Swaptions, basket, latest_quotes
from eurofund.parameters.market import CalibrationSettings, ScenarioSettings
from eurofund.scenarios import calibrate, generate
from eurofund.scenarios.calibration import priced
from eurofund.scenarios.diagnostics import rmse
from eurofund.scenarios.gaussian_rates import G2pp
from eurofund.scenarios.sampling import draw_normals
from eurofund.scenarios.validation import validate
from eurofund.seeds import stream
from eurofund.tables import read_table
from tests.support import quantlib

PATHS, YEARS, MATURITIES = 2048, 50, 30
SEEDS, SEEDS_OF_OTHER_METHODS = 200, 10


def markets():
    """By name: the curve, the swaptions, and the inputs that give the rest."""
    found = {
        each.name: (
            basic_curve(each.curves),
            latest_quotes(each.tables["swaptions"], each.date),
            each,
        )
        for each in (example(), reference())
        if each
    }
    if reference():
        root = Path(os.environ["EUROFUND_REFERENCE_DATA"])
        workbook = read_table(root / "eiopa/EIOPA_RFR_20230131_Term_Structures.xlsx", "curve")
        quotes = read_table(root / "market/swaptions_2023-01-31.csv", "swaptions")
        found["2023"] = (basic_curve(build_curves(workbook)), quotes, reference())
    return found


def calibration_speed(name, curve, quotes):
    """QuantLib has one start, its own, and a coarse integral; we have six."""
    settings = CalibrationSettings()
    quotes = basket(quotes, settings)
    ours = seconds(lambda: G2pp.fit(curve, quotes, quotes[:0], settings))
    our_error = rmse(
        priced(G2pp.fit(curve, quotes, quotes[:0], settings), curve, quotes), "normal_vol"
    )

    structure = quantlib.term_structure(curve)
    model = ql.G2(structure)
    helpers = quantlib.swaption_helpers(structure, quotes, ql.G2SwaptionEngine(model, 6.0, 16))
    weights = ((quotes["normal_vol"] / quotes["normal_vol"].mean()) ** 2).tolist()
    stop, start = ql.EndCriteria(400, 40, 1e-6, 1e-6, 1e-6), time.process_time()
    model.calibrate(helpers, ql.LevenbergMarquardt(), stop, ql.NoConstraint(), weights)
    theirs = time.process_time() - start
    for helper in helpers:  # a fine integral, to judge the fit
        helper.setPricingEngine(ql.G2SwaptionEngine(model, 8.0, 400))
    their_error = rmse(
        quotes.assign(model_vol=quantlib.model_vols(helpers, curve, quotes)), "normal_vol"
    )
    yield Measure(
        f"{name}: G2++ calibration against QuantLib's", theirs / ours, "times", at_least=1
    )
    yield Measure(
        f"{name}: its error", 1e4 * our_error, "bp", at_most=round(1e4 * their_error, 2) + 0.01
    )


def quantlib_paths(curve, rates, count, maturities):
    """Yearly factors, then the zero-coupon prices that they give."""
    terms = (rates.a, rates.sigma, rates.b, rates.eta, rates.rho)
    model = ql.G2(quantlib.term_structure(curve), *terms)
    uniform = ql.UniformRandomSequenceGenerator(2 * YEARS, ql.UniformRandomGenerator(1))
    generator = ql.GaussianMultiPathGenerator(
        ql.G2Process(*terms), ql.TimeGrid(YEARS, YEARS), ql.GaussianRandomSequenceGenerator(uniform)
    )
    prices = np.empty((count, YEARS + 1, maturities))
    for path in prices:
        factors = generator.next().value()
        for year, pair in enumerate(zip(factors[0], factors[1], strict=True)):
            state = ql.Array(pair)
            path[year] = [model.discountBond(year, year + m + 1, state) for m in range(maturities)]
    return prices


def path_speed(curve, models):
    rates, spent = models.rates, {}

    def ours(maturities):
        normals, _ = draw_normals("plain", (PATHS, YEARS, rates.dimensions()), stream(1, "bench"))
        return rates.simulate(curve, normals, maturities)

    for maturities in (MATURITIES, 1):
        theirs = seconds(lambda m=maturities: quantlib_paths(curve, rates, PATHS // 8, m)) * 8
        spent[maturities] = theirs
        ratio = theirs / seconds(lambda m=maturities: ours(m))
        label = f"G2++ paths into NumPy against QuantLib's, {maturities} prices a year"
        yield Measure(label, ratio, "times", at_least=10)
    ratio = spent[MATURITIES] / seconds(lambda: generate(models, curve))
    yield Measure(
        "our whole Sobol table against QuantLib's rates alone", ratio, "times", at_least=10
    )


def vols_on_paths(table, quotes):
    swaptions, prices = Swaptions.on(table.curve, quotes), []
    for expiry, flows in zip(swaptions.expiry.astype(int), swaptions.flows, strict=True):
        straddle = table.deflator[:, expiry] * np.abs(1 - table.zc[:, expiry] @ flows)
        prices.append(straddle.mean() / 2 / table.curve.discount(expiry))
    return swaptions.normal_vols(np.array(prices))


def fits(name, curve, quotes, inputs):
    others = (inputs.tables["equity_options"], inputs.tables["history"])
    gaussian = calibrate(curve, quotes, *others).metrics()["swaption_rmse_bp"]
    fit = calibrate(curve, quotes, *others, rate_model="ddlmm", equity_model="heston")
    table = generate(fit.models, curve, ScenarioSettings(count=16384, horizon=30))
    on_paths = vols_on_paths(table, fit.swaptions)
    limit = round(gaussian, 2) if name == "2023" else None
    yield Measure(f"{name}: ddlmm's error", fit.metrics()["swaption_rmse_bp"], "bp", at_most=limit)
    error = 1e4 * rmse(fit.swaptions.assign(model_vol=on_paths), "normal_vol")
    yield Measure(f"{name}: the same, priced on its paths", error, "bp", at_most=limit)
    gaps = on_paths / fit.swaptions["model_vol"] - 1
    yield Measure(f"{name}: its paths against its formula, mean", 100 * gaps.mean(), "%")
    yield Measure(f"{name}: and at worst", 100 * gaps.abs().max(), "%")
    yield Measure(f"{name}: Heston's error", 100 * fit.metrics()["equity_rmse"], "points")
    tests = validate(table, fit.swaptions, fit.equity_options, fit.models)
    yield Measure(f"{name}: tests failed on 16,384 paths", (~tests["passed"]).sum(), at_most=0)


def estimates(inputs, sampling, seeds):
    """[seed, without or with control variates, mean or half-width], at 1,024 scenarios."""
    fund, curve = inputs.fund(), valuation_curve(inputs.curves, True)
    settings, rows = ScenarioSettings(count=1024, sampling=sampling), []
    for seed in range(1, seeds + 1):
        run = project(fund, generate(inputs.models, curve, settings, seed=seed), threads=1)
        both = (estimator_of(run, controls) for controls in (False, True))
        rows.append([(e.mean(run.best_estimate), e.half_width(run.best_estimate)) for e in both])
    return np.array(rows) * 100 / np.mean(rows, axis=0)[1, 0]


def noise(inputs):
    for sampling in ("plain", "antithetic", "sobol_bridge", "sobol_antithetic"):
        widths = estimates(inputs, sampling, SEEDS_OF_OTHER_METHODS)[:, :, 1].mean(axis=0)
        yield Measure(f"{sampling}: interval alone", widths[0], "%")
        yield Measure(f"{sampling}: with control variates", widths[1], "%")
    alone, (means, widths) = estimates(inputs, "sobol", SEEDS).transpose(1, 2, 0)
    yield Measure("sobol: interval alone", alone[1].mean(), "%")
    yield Measure("sobol: with control variates", widths.mean(), "%", at_most=0.10)
    yield Measure(f"the widest of {SEEDS} seeds", widths.max(), "%")
    errors = np.abs(means - means.mean())
    yield Measure("95% of the seeds lie within", np.quantile(errors, 0.95), "%", at_most=0.10)
    covered = 100 * np.mean(errors <= widths)
    yield Measure("intervals that hold the mean of all seeds", covered, "%", at_least=92)


def measures():
    found = markets()
    for name, (curve, quotes, inputs) in found.items():
        yield from calibration_speed(name, curve, quotes)
        yield from fits(name, curve, quotes, inputs)
    curve, _, inputs = found["example"]
    yield from path_speed(curve, inputs.models)
    yield from noise(inputs)
    if reference():
        widths = estimates(reference(), "sobol", SEEDS_OF_OTHER_METHODS)[:, 1, 1]
        yield Measure("reference: sobol with control variates", widths.mean(), "%")
