"""Work out the solvency needs, and write the plan's page."""

from eurofund.orsa.plan.outlook import outlook
from eurofund.reports.orsa import headline, orsa_page
from eurofund.workflow.job import running

with running(snakemake) as job:
    given = (job.read(f"orsa/{name}") for name in ("positions", "checks", "stresses"))
    found = outlook(*given, job.read("orsa/summary")["opening"], job.parameters.orsa)
    for name, table in found.tables.items():
        job.write_table(name, table)
    job.write_json("metrics", found.metrics)
    job.write_text("page", orsa_page(job, found).html())
    job.write_json("headline", [figure._asdict() for figure in headline(job, found)])
