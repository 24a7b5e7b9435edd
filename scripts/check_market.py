"""Read and check the market tables."""

from eurofund.market.risk_free import check_curve_date
from eurofund.workflow.importing import read_sources, store_sources
from eurofund.workflow.job import running

with running(snakemake) as job:
    tables = read_sources(job)
    check_curve_date(tables["curve"], job.parameters.valuation_date)
    store_sources(job, tables)
