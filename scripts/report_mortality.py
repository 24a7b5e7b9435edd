"""Write the page that compares the mortality models."""

from eurofund.reports.mortality import headline, mortality_page
from eurofund.workflow.job import running

with running(snakemake) as job:
    job.write_text("page", mortality_page(job).html())
    job.write_json("headline", [figure._asdict() for figure in headline(job)])
