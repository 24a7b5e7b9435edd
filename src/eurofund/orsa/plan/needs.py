"""The overall solvency need under the constraints SC1 to SC5 (Vedani 2016, section 1.1.3).

A need is the own funds required today. Capital that is added or taken away earns the risk-free
rate, and leaves each year's SCR as it is. Positions come as a table with one row per `path` and
`year`, and the columns `own_funds`, `scr`, `deflator` and `dividends`.
"""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from scipy.special import bdtr

# By constraint: whether it is on the ratio or on ruin, and on whole paths or on each year apart.
CONSTRAINTS = {
    "SC1": (False, False),
    "SC2": (False, True),
    "SC3": (True, False),
    "SC4": (True, True),
}
QUANTILES = (0.005, 0.05, 0.25, 0.5, 0.75, 0.95)


def _by_path(positions: pd.DataFrame, values: pd.Series) -> np.ndarray:
    return positions.assign(value=values).pivot(index="path", columns="year", values="value").values


def slack(positions: pd.DataFrame, ratio: float, before_dividends: bool = False) -> pd.Series:
    """The capital that could be taken away today, and still leave this ratio at each position."""
    own_funds = positions["own_funds"] + before_dividends * positions["dividends"]
    return positions["deflator"] * (own_funds - ratio * positions["scr"])


def _ranks(count: int, confidence: float) -> list[int]:
    """From 0: of the path that decides, and of the ends of a 95% interval about it."""
    deciding = int(count * (1 - confidence) + 1e-9)
    below = bdtr(np.arange(count), count, 1 - confidence)
    return [deciding, *np.searchsorted(below, [0.975, 0.025]).clip(0, count - 1) - [0, 1]]


def solvency_needs(
    positions: pd.DataFrame, own_funds: float, confidence: float, target_ratio: float
) -> pd.DataFrame:
    """SC1 to SC4, from equally likely paths and today's `own_funds`.

    One row per `constraint`: the `need`, its 95% interval from `low` to `high`, and the need
    `before_dividends`, which adds past dividends back with interest.
    """
    rows = []
    for name, (on_ratio, on_paths) in CONSTRAINTS.items():
        needs = []
        for before in (False, True):
            spare = _by_path(positions, slack(positions, target_ratio * on_ratio, before))
            ordered = np.sort(spare.min(axis=1, keepdims=True) if on_paths else spare, axis=0)
            ranks = np.maximum(_ranks(len(ordered), confidence), 0)
            needs.append(own_funds - ordered[ranks].min(axis=1))
        rows.append((name, *needs[0], needs[1][0]))
    return pd.DataFrame(rows, columns=["constraint", "need", "low", "high", "before_dividends"])


def stress_need(positions: pd.DataFrame, own_funds: float, target_ratio: float) -> dict[str, float]:
    """SC5: the ratio holds at every date of every one of these paths."""
    return {
        name: float(own_funds - slack(positions, target_ratio, before).min())
        for name, before in (("need", False), ("before_dividends", True))
    }


def shortfalls(positions: pd.DataFrame, thresholds: Iterable[float]) -> pd.DataFrame:
    """The probability that the ratio is below each `threshold`, `at` each `year` and `by` then."""
    ratios, parts = _by_path(positions, positions["ratio"]), []
    for threshold in sorted(set(thresholds)):
        below = ratios < threshold
        columns = {
            "threshold": threshold,
            "year": np.arange(1, ratios.shape[1] + 1),
            "at": below.mean(axis=0),
            "by": np.maximum.accumulate(below, axis=1).mean(axis=0),
        }
        parts.append(pd.DataFrame(columns))
    return pd.concat(parts, ignore_index=True)


def fans(positions: pd.DataFrame, opening: dict[str, float]) -> pd.DataFrame:
    """By `figure` and `year`, from 0: the quantiles `q005`, `q05`, `q25`, `q50`, `q75`, `q95`."""
    names = [f"q{share:.3f}".replace("0.", "").removesuffix("0") for share in QUANTILES]
    rows = []
    for figure in ("own_funds", "scr", "ratio"):
        rows.append((figure, 0, *[opening[figure]] * len(QUANTILES)))
        for year, values in positions.groupby("year")[figure]:
            rows.append((figure, year, *np.quantile(values, QUANTILES)))
    return pd.DataFrame(rows, columns=["figure", "year", *names])
