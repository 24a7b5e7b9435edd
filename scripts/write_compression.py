"""Write the page that compares model points with the whole book."""

from eurofund.reports.compression import compression_page
from eurofund.reports.compression.against_book import headline
from eurofund.workflow.job import running

with running(snakemake) as job:
    job.write_text("page", compression_page(job).html())
    job.write_json("headline", [figure._asdict() for figure in headline(job)])
