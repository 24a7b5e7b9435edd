"""Turn policies into the lines that the engine projects, with no error."""

from eurofund.workflow.books import write_book
from eurofund.workflow.job import running

with running(snakemake) as job:
    write_book(job, job.read("policies"))
