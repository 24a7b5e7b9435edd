"""Turn the revaluations into the SCR, own funds and the templates."""

from eurofund.solvency.closing import close
from eurofund.solvency.regimes import Batch
from eurofund.workflow.job import running
from eurofund.workflow.loading import load_fund

with running(snakemake) as job:
    settings = job.parameters.solvency
    closing = close(
        load_fund(job),
        {regime: Batch.from_json(job.read(f"batch_{regime}")) for regime in (2016, 2027)},
        settings.regime_on(job.parameters.valuation_date),
        job.read("review")["risk_corrected_spread"],
        settings,
    )
    for name, table in closing.tables.items():
        job.write_table(name, table)
    job.write_json("summary", closing.summary)
    job.write_json("metrics", closing.metrics)
