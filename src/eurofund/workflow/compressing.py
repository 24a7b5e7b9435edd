"""What the jobs that compress policies share. `rules/model_points.smk` lists what it needs."""

from eurofund.compression.methods import portfolio_of
from eurofund.compression.portfolio import Portfolio
from eurofund.scenarios.table import ScenarioTable
from eurofund.workflow.books import ASSUMPTIONS
from eurofund.workflow.job import Job


def load_portfolio(job: Job, scenarios: ScenarioTable) -> Portfolio:
    parameters = job.parameters
    return portfolio_of(
        **{name: job.read(name) for name in ("policies", *ASSUMPTIONS)},
        valuation_date=parameters.valuation_date,
        scenarios=scenarios,
        settings=parameters.compression,
        fund_settings=parameters.fund,
        boundary=parameters.valuation.contract_boundary,
        groups=parameters.solvency.groups,
    )
