"""Fit the proxies that monitoring uses, and validate them."""

from eurofund.orsa.monitoring.fitting import Monitor, fitting_points
from eurofund.orsa.monitoring.moves import fitted_ranges
from eurofund.orsa.monitoring.validation import profiles, surfaces, validation
from eurofund.workflow.job import running
from eurofund.workflow.plan_loading import load_closing, load_figures

with running(snakemake) as job:
    closing, settings, figures = load_closing(job), job.parameters.monitoring.fit, load_figures(job)
    ranges = fitted_ranges(job.read("inputs/history"), settings)
    points = fitting_points(ranges, closing.scenarios, settings, job.parameters.seed)
    monitor = Monitor.fit(ranges, points, figures)
    for name, table in validation(closing, monitor, points, figures).items():
        job.write_table(name, table)
    job.write_table("profiles", profiles(closing, monitor))
    job.write_table("surfaces", surfaces(closing, monitor))
    job.write_json("monitor", monitor.to_json())
