"""Calibrate again in other defensible ways, and value the fund under each."""

from eurofund.market.rate_shocks import ShockedCurves
from eurofund.market.risk_free import basic_curve
from eurofund.progress import progress
from eurofund.studies.choices import choices
from eurofund.studies.recalibration import Basis, Market, recalibrate
from eurofund.workflow.job import running
from eurofund.workflow.loading import load_curve, load_fund

with running(snakemake) as job:
    parameters = job.parameters
    date, drawing = parameters.valuation_date, parameters.scenarios
    market = Market(
        basic=basic_curve(job.read("curve")),
        curve=load_curve(job),
        equity_options=job.read("equity_options"),
        history=job.read("history"),
        calibration=parameters.calibration,
        scenarios=drawing,
        seed=parameters.seed,
    )
    regime, shocked = parameters.solvency.regime_on(date), job.read("shocked_curves")
    curves = ShockedCurves.from_frame(shocked[shocked["basis"] == str(regime)])
    if not parameters.curve.volatility_adjustment:
        curves = curves.unadjusted()
    basis = Basis(curves, regime, parameters.solvency, parameters.valuation)
    chosen = choices(job.read("swaptions"), date, drawing, parameters.calibration_study)
    study = recalibrate(
        load_fund(job), market, basis, progress(chosen, len(chosen), "Calibrations")
    )
    job.write_table("results", study.results)
    job.write_table("vols", study.vols)
    job.write_json("left_out", study.left_out)
    job.write_json("metrics", study.metrics())
