"""What must hold of the fund's input tables together, and of a book's stored tables."""

import datetime as dt

import pandas as pd

from eurofund.errors import InputError
from eurofund.portfolio.assets import build_assets
from eurofund.portfolio.balance_sheet import build_balance_sheet
from eurofund.portfolio.book import AMOUNTS, FOR_LIFE
from eurofund.portfolio.policies import harmonised
from eurofund.portfolio.pooling import build_book
from eurofund.tables.schema import Column, Schema

LINES = Schema(
    "lines",
    "The lines that the engine projects.",
    (
        Column("product", "text", "", required=True),
        Column("guaranteed_rate", "rate", "", required=True, low=-0.05, high=0.1),
        Column("later_guaranteed_rate", "rate", "", required=True, low=-0.05, high=0.1),
        Column("guarantee_years", "integer", "", required=True, low=1, high=FOR_LIFE),
        Column("seniority", "integer", "", required=True, low=0, high=FOR_LIFE),
    ),
)

LIVES = Schema(
    "lives",
    "Each life's death rates, by coming year.",
    (
        Column("table", "text", "", required=True),
        Column("sex", "choice", "", required=True, choices=("M", "F")),
        Column("age", "integer", "", required=True, low=0, high=151),
        Column("q_0", "rate", "", required=True, low=0, high=1),
    ),
    key=("table", "sex", "age"),
)


def conserved_totals(policies: pd.DataFrame) -> dict[str, float]:
    """What a book's cells must add up to. An annuity's reserve is computed, not carried."""
    savings = policies["euro_reserve"][policies["annuity_amount"] == 0]
    return {name: float(policies[name].sum()) for name in AMOUNTS} | {"euro_reserve": savings.sum()}


def checked_fund_tables(tables: dict[str, pd.DataFrame], date: dt.date) -> dict[str, pd.DataFrame]:
    """The tables as they are to be stored. All their problems are told together."""
    tables = tables | {"policies": harmonised(tables["policies"], tables["products"])}
    book = [
        tables[name] for name in ("policies", "products", "surrender_rates", "mortality_tables")
    ]
    problems = []
    for build in (
        lambda: build_book(book[0], book[1], book[2], book[3], date),
        lambda: build_assets(tables["assets"], date),
        lambda: build_balance_sheet(tables["balance_sheet"], date),
    ):
        try:
            build()
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    return tables
