"""Write the page that compares model points with the whole book."""

from eurofund.reports.compression import compression_page
from eurofund.workflow.job import running

with running(snakemake) as job:
    job.write_text("page", compression_page(job).html())
