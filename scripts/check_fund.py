"""Read and check the fund's tables, each alone and against the others."""

from eurofund.example.insurer import POLICY_PREFIX
from eurofund.portfolio.checks import checked_fund_tables
from eurofund.workflow.importing import read_sources, store_sources
from eurofund.workflow.job import running

with running(snakemake) as job:
    # Checked here, while errors can still name rows of the user's own files.
    tables = checked_fund_tables(read_sources(job), job.parameters.valuation_date)
    store_sources(job, tables)
    policies = tables["policies"]
    totals = policies[["count", "euro_reserve", "unit_linked_reserve"]].sum().to_dict()
    made_up = policies["policy_id"].str.startswith(POLICY_PREFIX).any()
    job.write_json("summary", totals | {"made_up": made_up})
