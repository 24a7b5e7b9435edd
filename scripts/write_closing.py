"""Write the closing report and its workbook."""

from eurofund.reports.closing import closing_page, closing_workbook, headline
from eurofund.workflow.job import running

with running(snakemake) as job:
    job.write_text("page", closing_page(job).html())
    closing_workbook(job).save(job.outputs["workbook"])
    job.write_json("headline", [figure._asdict() for figure in headline(job)])
