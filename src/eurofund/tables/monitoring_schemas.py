"""The schema of the indices that monitoring follows."""

import dataclasses

from eurofund.tables.market_schemas import HISTORY
from eurofund.tables.schema import Column, Schema

MONITORING = Schema(
    "monitoring",
    "Market indices since the closing, as in `history`. Gaps are allowed. Each index is compared "
    "with its last value up to the valuation date, here or else in `history`.",
    (
        dataclasses.replace(HISTORY.columns[0], description="Any day."),
        *(column for column in HISTORY.columns[1:] if column.name != "inflation"),
        Column(
            "made_up",
            "flag",
            "Marks the example's rows, which are left out beside real policies.",
            default=False,
        ),
    ),
    key=("date",),
    may_be_empty=True,
)
