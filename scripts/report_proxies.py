"""Compare the supervised proxies: their page, their metrics and their predictions."""

from eurofund.proxies.comparison import Comparison, as_tables
from eurofund.reports.proxies import headlines, proxies_page
from eurofund.tables.storage import read_json
from eurofund.workflow.job import running

with running(snakemake) as job:
    tables = as_tables(each for path in job.inputs["findings"] for each in read_json(path))
    comparison = Comparison(tables, job.read("results"), job.read("summary"))
    job.write_table("test_predictions", comparison.test_predictions())
    job.write_json("metrics", comparison.metrics())
    job.write_json("headline", [figure._asdict() for figure in headlines(comparison)])
    job.write_text("page", proxies_page(comparison, job).html())
