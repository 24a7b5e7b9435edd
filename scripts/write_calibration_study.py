"""Write the page of the calibration study."""

from eurofund.reports.calibration_study import calibration_study_page, headline
from eurofund.workflow.job import running

with running(snakemake) as job:
    job.write_text("page", calibration_study_page(job).html())
    job.write_json("headline", [figure._asdict() for figure in headline(job)])
