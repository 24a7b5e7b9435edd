"""Yearly changes in market indices, from a history with gaps."""

import numpy as np
import pandas as pd

from eurofund.errors import InputError
from eurofund.tables.problems import source_of

PRICE_INDICES = ("equity", "property", "inflation")
FEWEST_CHANGES = 8


def by_month(history: pd.DataFrame) -> pd.DataFrame:
    """Each month's last value, with a row for every month: in logs for prices, plain for rates."""
    ordered = history.sort_values("date")
    monthly = ordered.drop(columns="date").groupby(ordered["date"].dt.to_period("M")).last()
    monthly = monthly.reindex(pd.period_range(monthly.index[0], monthly.index[-1], freq="M"))
    prices = [name for name in PRICE_INDICES if name in monthly]
    monthly[prices] = np.log(monthly[prices])
    return monthly


def yearly_changes(history: pd.DataFrame) -> pd.DataFrame:
    """Overlapping twelve-month changes of `by_month`.

    Twelve months, because appraised property prices are too smooth over shorter periods.
    """
    changes = by_month(history).diff(12)
    changes.attrs["source"] = source_of(history)
    return changes


def persistence(monthly: pd.Series) -> float:
    """The share of a series' distance from its mean that is left a year later.

    Least squares understate it on a short history: Kendall's (1954) correction is added.
    """
    pairs = pd.concat([monthly.shift(12), monthly], axis=1).dropna()
    if len(pairs) < FEWEST_CHANGES or pairs.iloc[:, 0].std() < 1e-12:
        return 1.0
    covariance = pairs.cov().to_numpy()
    slope, years = covariance[0, 1] / covariance[0, 0], years_covered(pairs)
    return float(np.clip(slope + (1 + 3 * slope) / years, 0, 1))


def years_covered(changes: pd.DataFrame | pd.Series) -> float:
    """By these twelve-month changes: about as many as are independent."""
    return ((changes.index[-1] - changes.index[0]).n + 12) / 12


def observed(changes: pd.DataFrame, indices: list[str], setting: str) -> pd.DataFrame:
    """The changes seen for all of `indices` at once, from which `setting` is estimated."""
    seen = changes.reindex(columns=indices).dropna()
    if len(seen) < FEWEST_CHANGES:
        raise InputError(
            f"{source_of(changes)} has {len(seen)} twelve-month changes of {' and '.join(indices)},"
            f" and {FEWEST_CHANGES} are needed. Add history, or set {setting}."
        )
    return seen
