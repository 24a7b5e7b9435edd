"""The library's objects from a job's inputs. `rules/common.smk` lists what each one needs."""

from eurofund.alm.fund import Fund, build_fund
from eurofund.market.curve import Curve
from eurofund.market.risk_free import valuation_curve
from eurofund.portfolio.assets import build_assets
from eurofund.portfolio.balance_sheet import build_balance_sheet
from eurofund.portfolio.book import Book
from eurofund.scenarios.table import ScenarioTable
from eurofund.workflow.job import Job


def load_curve(job: Job) -> Curve:
    """The curve of the valuation."""
    return valuation_curve(job.read("curve/curve"), job.parameters.curve.volatility_adjustment)


def load_scenarios(job: Job) -> ScenarioTable:
    return ScenarioTable.from_frame(job.read("scenarios/scenarios"), load_curve(job))


def load_book(job: Job) -> Book:
    parts = ("products", "lines", "cells", "lives", "surrenders")
    frames = {name: job.read(f"model_points/{name}") for name in parts}
    for frame in frames.values():
        frame.attrs = {}
    return Book.from_frames(frames)


def load_fund(job: Job, book: Book | None = None) -> Fund:
    """With the book of the `model_points` stage, unless another is given."""
    parameters = job.parameters
    return build_fund(
        book or load_book(job),
        build_assets(job.read("inputs/assets"), parameters.valuation_date),
        build_balance_sheet(job.read("inputs/balance_sheet"), parameters.valuation_date),
        parameters.fund,
        boundary=parameters.valuation.contract_boundary,
    )
