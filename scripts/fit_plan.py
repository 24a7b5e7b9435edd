"""Fit both proxies, apply them along every path, and check them by full calculation."""

from eurofund.orsa.plan import proxies
from eurofund.workflow.job import running
from eurofund.workflow.plan_loading import load_figures, load_plan

with running(snakemake) as job:
    plan, settings, seed = load_plan(job), job.parameters.orsa, job.parameters.seed
    points = plan.describe(*proxies.fitting_points(plan, settings.proxies, seed))
    figures = load_figures(job)
    fitted = {method: proxies.fit_proxy(method, points, figures) for method in proxies.METHODS}
    positions = proxies.proxied_positions(plan, fitted, job.read("states"))
    factors = proxies.real_world_factors(plan, settings.paths, seed)
    job.write_table("positions", positions)
    job.write_table("checks", proxies.checked_positions(plan, factors, positions, settings.checks))
    job.write_table("fits", proxies.fit_sizes(plan, fitted, points))
