"""Carry the fund along every real-world path, and keep its state at each year end."""

from eurofund.orsa.plan.business import every_point
from eurofund.orsa.plan.proxies import real_world_factors
from eurofund.workflow.job import running
from eurofund.workflow.plan_loading import load_plan

with running(snakemake) as job:
    plan, paths = load_plan(job), job.parameters.orsa.paths
    factors = real_world_factors(plan, paths, job.parameters.seed)
    job.write_table("states", plan.describe(factors, every_point(paths, plan.years)))
