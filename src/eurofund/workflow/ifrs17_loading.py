"""What the Risk Adjustment starts from, out of a job's inputs."""

import pandas as pd

from eurofund.errors import notice
from eurofund.ifrs17.estimate import discount_curve
from eurofund.ifrs17.groups import grouped_book
from eurofund.ifrs17.inception import checked_inception
from eurofund.market.risk_free import basic_curve, valuation_curve
from eurofund.mortality.forecasts import surfaces
from eurofund.mortality.gaussian_process import GaussianProcess
from eurofund.mortality.history import History
from eurofund.mortality.surface import Surface
from eurofund.portfolio.book import Book
from eurofund.scenarios.table import ScenarioTable
from eurofund.workflow.importing import read_sources
from eurofund.workflow.job import Job
from eurofund.workflow.loading import load_scenarios


def book(job: Job) -> Book:
    """From the policies themselves, whatever `model_points.method` makes of them."""
    parameters = job.parameters
    return grouped_book(
        job.read("policies"),
        job.read("products"),
        job.read("surrender_rates"),
        job.read("mortality_tables"),
        parameters.valuation_date,
        cohort_years=parameters.risk_adjustment.cohort_years,
        by=parameters.solvency.groups,
    )


def scenarios(job: Job) -> ScenarioTable:
    curves, settings = job.read("curve/curve"), job.parameters.risk_adjustment
    curve = discount_curve(basic_curve(curves), valuation_curve(curves, True), settings)
    return load_scenarios(job).rebased(curve)


def mortality_surfaces(job: Job, years: int) -> dict[str, Surface]:
    if (model := job.read("mortality/model")) is None:
        return {}
    if model["made_up"] and not job.read("inputs/summary")["made_up"]:
        notice(
            "inputs.mortality_history is the example's, which is made up, and so are the methods "
            "lee_carter and gaussian_process. Give a real history, or set it to null."
        )
    history = History.from_cells(job.read("mortality/history"))
    return surfaces(GaussianProcess(history, model["variant"], model["hyperparameters"]), years)


def inception(job: Job) -> pd.DataFrame | None:
    if not job.has("inception"):
        if path := job.parameters.inputs.inception:
            notice(f"inputs.inception: there is no file {path}, and so no figures at inception.")
        return None
    return checked_inception(
        read_sources(job, "inception")["inception"],
        job.read("products"),
        job.parameters.valuation_date.year,
        job.read("inputs/summary")["made_up"],
    )
