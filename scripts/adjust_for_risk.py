"""The current estimate and the Risk Adjustment, today and at each group's inception."""

from eurofund.ifrs17 import risk_adjustment
from eurofund.ifrs17.inception import at_inception
from eurofund.parameters.solvency import SolvencySettings
from eurofund.workflow import ifrs17_loading as load
from eurofund.workflow.job import running
from eurofund.workflow.loading import load_fund

with running(snakemake) as job:
    parameters, settings = job.parameters, job.parameters.risk_adjustment
    inception, scenarios = load.inception(job), load.scenarios(job)
    result = risk_adjustment(
        load_fund(job, load.book(job)),
        scenarios,
        settings,
        surfaces=load.mortality_surfaces(job, scenarios.horizon()),
        solvency=SolvencySettings(
            groups=parameters.solvency.groups,
            selection_scenarios=parameters.solvency.selection_scenarios,
        ),
        seed=parameters.seed,
    )
    metrics = result.metrics()
    allocated = {"risk_adjustment": metrics["risk_adjustment"]}
    for name, table in result.tables().items():
        job.write_table(name, table, totals=allocated if name == "groups" else None)
    date = parameters.valuation_date
    job.write_table(
        "inception", at_inception(inception, result.run_off, date, settings.cohort_years)
    )
    job.write_json("summary", result.summary)
    job.write_json("metrics", metrics)
