"""Fit the scenario models to the quotes and the history."""

from eurofund.errors import notice
from eurofund.market.risk_free import basic_curve
from eurofund.market.swaptions import latest_quotes
from eurofund.scenarios.calibration import FIT, calibrate
from eurofund.workflow.job import running

with running(snakemake) as job:
    parameters = job.parameters
    fit = calibrate(
        basic_curve(job.read("curve")),
        latest_quotes(job.read("swaptions"), parameters.valuation_date),
        job.read("equity_options"),
        job.read("history"),
        parameters.calibration,
        rate_model=parameters.scenarios.rate_model,
        equity_model=parameters.scenarios.equity_model,
    )
    for warning in fit.warnings:
        notice(f"calibration: {warning}")
    job.write_table("swaption_fit", fit.swaptions, FIT)
    job.write_table("smile_fit", fit.smile, FIT)
    job.write_table("equity_fit", fit.equity_options, FIT)
    job.write_json("models", fit.models.to_dict())
    job.write_json("metrics", fit.metrics())
