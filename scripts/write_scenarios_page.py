"""Write the validation page of the scenario table."""

from eurofund.reports.scenarios import scenarios_page
from eurofund.workflow.job import running

with running(snakemake) as job:
    job.write_text("page", scenarios_page(job).html())
    passed = job.read("scenarios/tests")["passed"]
    job.write_json("verdicts", {"tests": len(passed), "failed": (~passed).sum()})
