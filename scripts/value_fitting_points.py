"""Value the points that the proxies are fitted to, and measure the variance reduction."""

from eurofund.orsa.nested.fitting import Budget, fitting_points
from eurofund.orsa.nested.variance import variance_reduction
from eurofund.scenarios.models import MarketModels
from eurofund.workflow.job import running
from eurofund.workflow.nested import load_one_year

with running(snakemake) as job:
    year, settings, seed = load_one_year(job), job.parameters.nested, job.parameters.seed
    budget = Budget(settings.fitting_paths, settings.paths_per_point, settings.confidence)
    job.write_table("fitting_points", fitting_points(year, budget, seed))
    models = MarketModels.from_dict(job.read("models"))
    job.write_table("variance", variance_reduction(year, models, budget, seed))
