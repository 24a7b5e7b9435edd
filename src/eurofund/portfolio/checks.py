"""What must hold of a book's stored tables."""

import pandas as pd

from eurofund.portfolio.book import AMOUNTS, FOR_LIFE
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
