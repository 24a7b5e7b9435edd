"""Compare the generative proxies: their page, their metrics and their Best Estimates."""

from eurofund.proxies.comparison import GenerativeComparison, as_tables
from eurofund.reports.generative import generative_page, headlines
from eurofund.tables.storage import read_json
from eurofund.workflow.job import running

with running(snakemake) as job:
    tables = as_tables(each for path in job.inputs["findings"] for each in read_json(path))
    comparison = GenerativeComparison(tables, job.read("closings"), job.read("summary"))
    job.write_table("best_estimates", tables["best_estimates"])
    job.write_json("metrics", comparison.metrics())
    job.write_json("headline", [figure._asdict() for figure in headlines(comparison)])
    job.write_text("page", generative_page(comparison, job).html())
