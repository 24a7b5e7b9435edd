"""The business plan and the monitored closing, from a job's inputs. See `rules/plan.smk`."""

import pandas as pd

from eurofund.errors import notice
from eurofund.market.risk_free import basic_curve
from eurofund.orsa.figures import Formula, unstacked
from eurofund.orsa.monitoring.fitting import Closing
from eurofund.orsa.plan.business import Plan, build_plan
from eurofund.parameters.valuation import ValuationSettings
from eurofund.scenarios.real_world import RealWorldModel
from eurofund.solvency import with_life_selection
from eurofund.workflow.importing import read_sources
from eurofund.workflow.job import Job
from eurofund.workflow.loading import load_fund, load_scenarios


def _valuation(job: Job) -> ValuationSettings:
    given = job.parameters.valuation
    return ValuationSettings(mode=given.mode, control_variates=given.control_variates)


def load_plan(job: Job) -> Plan:
    parameters, tables = job.parameters, ("policies", "surrender_rates", "mortality_tables")
    return build_plan(
        load_fund(job),
        load_scenarios(job),
        basic_curve(job.read("curve/curve")),
        RealWorldModel.estimate(job.read("inputs/history"), parameters.real_world),
        {name: job.read(f"inputs/{name}") for name in tables},
        parameters.valuation_date,
        years=parameters.orsa.years,
        new_business=parameters.orsa.new_business,
        dividends=parameters.orsa.dividends,
        solvency=parameters.solvency,
        valuation=_valuation(job),
    )


def load_closing(job: Job) -> Closing:
    scenarios, settings, valuation = load_scenarios(job), job.parameters.solvency, _valuation(job)
    return Closing(
        with_life_selection(load_fund(job), scenarios, settings, valuation.mode),
        scenarios,
        basic_curve(job.read("curve/curve")),
        settings.regime_on(job.parameters.valuation_date),
        Formula(settings, valuation),
    )


def own_share(job: Job, points: pd.DataFrame) -> pd.DataFrame:
    """The points that this shard values."""
    return points.iloc[job.params["shard"] :: job.params["shards"]]


def load_figures(job: Job) -> pd.DataFrame:
    """Those of all the shards, by point."""
    return unstacked(*(job.read(name) for name in job.inputs if name.startswith("figures_")))


def load_indices(job: Job) -> pd.DataFrame | None:
    """The `monitoring` input. The example's rows never stand beside real policies."""
    if "monitoring" not in job.inputs:
        return None
    indices = read_sources(job, "monitoring")["monitoring"]
    made_up = indices["made_up"].astype(bool)
    if not made_up.any() or job.read("inputs/summary")["made_up"]:
        return indices
    notice(
        f"{job.inputs['monitoring']}: {made_up.sum()} rows are the example's made-up indices, and "
        "are left out. Give your own in inputs.monitoring, or set it to null."
    )
    return indices[~made_up]
