"""Make and run the closings that generative proxies are trained and judged on."""

from eurofund.proxies.closing_sets import CLOSINGS, ClosingPlan
from eurofund.workflow.job import running
from eurofund.workflow.loading import load_scenarios
from eurofund.workflow.past_closings import load_closing, load_past_closings

with running(snakemake) as job:
    parameters = job.parameters
    past = load_past_closings(parameters.proxy_data.past_closings, parameters.valuation_date)
    plan = ClosingPlan(
        load_closing(job),
        load_scenarios(job),
        parameters.scenarios,
        list(past.values()),
        parameters.proxy_data,
        parameters.solvency,
        parameters.solvency.regime_on(parameters.valuation_date),
        parameters.seed,
    )
    sets = plan.made()
    for name, table in sets.to_frames().items():
        job.write_table(name, table, CLOSINGS if name == "closings" else None)
    job.write_json("summary", plan.summary() | {"past": [str(date) for date in past]})
