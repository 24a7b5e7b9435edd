"""The capital that follows from values in a year, and its two sampling errors."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import betainc, stdtrit

from eurofund.orsa.nested.one_year import fold_columns


@dataclass(frozen=True)
class ValueAtRisk:
    """SCR = value today − discount × the low quantile of the value in a year."""

    today: float
    discount: float
    confidence: float = 0.995

    def tail_size(self, count: int) -> int:
        """The quantile's rank from the worst: 25 of 5,000."""
        return max(math.ceil((1 - self.confidence) * count - 1e-9), 1)

    def loss(self, value: float) -> float:
        return float(self.today - self.discount * value)

    def scr(self, values: np.ndarray) -> float:
        return self.loss(np.sort(values)[self.tail_size(len(values)) - 1])

    def interval(self, values: np.ndarray) -> tuple[float, float | None]:
        """At least 95%, from order statistics. Too few scenarios give no upper bound."""
        count, ordered = len(values), np.sort(values)
        ranks = np.arange(1, count + 1)
        below = betainc(ranks, count - ranks + 1, 1 - self.confidence)  # the true quantile
        surely_below, surely_above = ordered[below >= 0.975], ordered[below <= 0.025]
        highest = self.loss(surely_below[-1]) if len(surely_below) else None
        return self.loss(surely_above[0]), highest

    def smooth_scr(self, today: np.ndarray, values: np.ndarray) -> np.ndarray:
        """For each column, by Harrell and Davis's (1982) weighted mean of order statistics.

        Differences between single order statistics are too rough to measure a bias by.
        """
        count, rank = len(values), self.tail_size(len(values))
        weights = np.diff(betainc(rank, count + 1 - rank, np.arange(count + 1) / count))
        return today - self.discount * (weights @ np.sort(values, axis=0))


@dataclass(frozen=True)
class InnerNoise:
    """What the finite inner table does to the SCR."""

    ci95: float  # half-width of the error that all outer scenarios share
    bias: float  # what noise adds on average, by widening the distribution
    by_size: pd.DataFrame  # `share` of the table, and the `bias` at that size


def inner_noise(risk: ValueAtRisk, today: pd.DataFrame, values: pd.DataFrame) -> InnerNoise:
    """From the folds of the inner table, which are independent, and common to both dates.

    The bias falls as one over the number of paths (Gordy and Juneja, 2010), so the SCR of one
    fold alone, less that of all, is the whole table's bias times the number of other folds.
    """
    now, later = fold_columns(today)[0], fold_columns(values)
    folds = len(now)

    def scr(members: np.ndarray) -> np.ndarray:
        """`members` is by [fold, group]."""
        weights = members / members.sum(axis=0)
        return risk.smooth_scr(now @ weights, later @ weights)

    whole = scr(np.ones((folds, 1)))[0]
    deviation = np.sqrt(folds - 1) * scr(1 - np.eye(folds)).std()  # the jackknife
    bias = (scr(np.eye(folds)).mean() - whole) / (folds - 1)
    rows = []
    for size in (size for size in range(1, folds) if folds % size == 0):
        found = scr(np.repeat(np.eye(folds // size), size, axis=0))
        rows.append((size / folds, found.mean() - whole + bias))
    by_size = pd.DataFrame([*rows, (1.0, bias)], columns=["share", "bias"])
    return InnerNoise(float(stdtrit(folds - 1, 0.975) * deviation), float(bias), by_size)
