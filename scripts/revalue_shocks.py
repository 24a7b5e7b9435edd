"""Revalue the fund under one regime's shocks."""

from eurofund.market.rate_shocks import ShockedCurves
from eurofund.solvency.regimes import revalue_batch
from eurofund.workflow.job import running
from eurofund.workflow.loading import load_fund, load_scenarios

with running(snakemake) as job:
    parameters = job.parameters
    bases = {k: ShockedCurves.from_frame(rows) for k, rows in job.read("curves").groupby("basis")}
    if not parameters.curve.volatility_adjustment:
        bases = {basis: curves.unadjusted() for basis, curves in bases.items()}
    batch = revalue_batch(
        job.params["regime"],
        load_fund(job),
        load_scenarios(job),
        bases,
        job.read("review")["risk_corrected_spread"],
        parameters.solvency,
        parameters.valuation,
    )
    job.write_json("batch", batch.to_json())
