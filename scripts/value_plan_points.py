"""Value the projected fund under every shock, at one shard of the proxies' fitting points."""

from eurofund.orsa.figures import stacked
from eurofund.orsa.plan.proxies import fitting_points
from eurofund.workflow.job import running
from eurofund.workflow.plan_loading import load_plan, own_share

with running(snakemake) as job:
    plan = load_plan(job)
    factors, points = fitting_points(plan, job.parameters.orsa.proxies, job.parameters.seed)
    job.write_table("figures", stacked(plan.revalue(factors, own_share(job, points))))
