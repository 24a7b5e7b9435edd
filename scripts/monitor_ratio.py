"""Apply the fitted proxies to the market's indices since the closing, and write the page."""

from eurofund.orsa.monitoring.fitting import Monitor
from eurofund.orsa.monitoring.tracking import metrics, track
from eurofund.reports.monitoring import headline, monitoring_page
from eurofund.workflow.job import running
from eurofund.workflow.plan_loading import load_closing, load_indices

with running(snakemake) as job:
    indices, parameters = load_indices(job), job.parameters
    monitor = Monitor.from_json(job.read("monitoring/monitor"))
    given = (indices, job.read("inputs/history"), parameters.valuation_date, parameters.monitoring)
    tracking = track(load_closing(job), monitor, *given)
    job.write_table("dates", tracking.dates)
    job.write_table("checks", tracking.checks)
    job.write_json("metrics", metrics(job.read("monitoring/validation"), tracking))
    job.write_text("page", monitoring_page(job, monitor.ranges, tracking).html())
    job.write_json("headline", [figure._asdict() for figure in headline(job, tracking)])
