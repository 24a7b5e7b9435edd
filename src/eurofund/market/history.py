"""Yearly changes in market indices, from a history with gaps."""

import numpy as np
import pandas as pd

from eurofund.errors import InputError
from eurofund.tables.problems import source_of

PRICE_INDICES = ("equity", "property", "inflation")
FEWEST_CHANGES = 8


def yearly_changes(history: pd.DataFrame) -> pd.DataFrame:
    """Overlapping twelve-month changes by month: in logs for prices, plain for rates.

    Twelve months, because appraised property prices are too smooth over shorter periods.
    """
    ordered = history.sort_values("date")
    monthly = ordered.drop(columns="date").groupby(ordered["date"].dt.to_period("M")).last()
    monthly = monthly.reindex(pd.period_range(monthly.index[0], monthly.index[-1], freq="M"))
    prices = [name for name in PRICE_INDICES if name in monthly]
    monthly[prices] = np.log(monthly[prices])
    changes = monthly.diff(12)
    changes.attrs["source"] = source_of(history)
    return changes


def observed(changes: pd.DataFrame, indices: list[str], setting: str) -> pd.DataFrame:
    """The changes seen for all of `indices` at once, from which `setting` is estimated."""
    seen = changes.reindex(columns=indices).dropna()
    if len(seen) < FEWEST_CHANGES:
        raise InputError(
            f"{source_of(changes)} has {len(seen)} twelve-month changes of {' and '.join(indices)},"
            f" and {FEWEST_CHANGES} are needed. Add history, or set {setting}."
        )
    return seen
