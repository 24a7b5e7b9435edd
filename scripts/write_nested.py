"""Write the page on one-year economic capital."""

from eurofund.reports.nested import nested_page
from eurofund.reports.nested.full import headline
from eurofund.workflow.job import running

with running(snakemake) as job:
    job.write_text("page", nested_page(job).html())
    job.write_json("headline", [figure._asdict() for figure in headline(job)])
