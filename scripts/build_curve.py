"""Build the risk-free curves."""

from eurofund.market.risk_free import CURVES, build_curves
from eurofund.workflow.job import running

with running(snakemake) as job:
    job.write_table("curve", build_curves(job.read("quotes"), job.parameters.curve), CURVES)
