"""Value the closing's fund under every shock, after one shard of the market's moves."""

from eurofund.orsa.figures import stacked
from eurofund.orsa.monitoring.fitting import fitting_points
from eurofund.orsa.monitoring.moves import fitted_ranges
from eurofund.workflow.job import running
from eurofund.workflow.plan_loading import load_closing, own_share

with running(snakemake) as job:
    closing, settings = load_closing(job), job.parameters.monitoring.fit
    ranges = fitted_ranges(job.read("inputs/history"), settings)
    points = fitting_points(ranges, closing.scenarios, settings, job.parameters.seed)
    job.write_table("figures", stacked(closing.revalue(own_share(job, points))))
