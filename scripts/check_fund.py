"""Read and check the fund's tables, each alone and against the others."""

from eurofund.example.insurer import POLICY_PREFIX
from eurofund.portfolio import build_assets, build_balance_sheet, build_book
from eurofund.workflow.importing import read_sources, store_sources
from eurofund.workflow.job import running

with running(snakemake) as job:
    tables, date = read_sources(job), job.parameters.valuation_date
    policies = tables["policies"]
    # Built here for their checks, while errors can still name rows of the user's own files.
    build_book(
        policies, tables["products"], tables["surrender_rates"], tables["mortality_tables"], date
    )
    build_assets(tables["assets"], date)
    build_balance_sheet(tables["balance_sheet"], date)
    store_sources(job, tables)
    totals = policies[["count", "euro_reserve", "unit_linked_reserve"]].sum().to_dict()
    made_up = policies["policy_id"].str.startswith(POLICY_PREFIX).any()
    job.write_json("summary", totals | {"made_up": made_up})
