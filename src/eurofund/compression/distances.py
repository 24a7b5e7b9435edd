"""Distances between curves of exit probabilities (Kouyaté, 2022, 4.2.3 and 4.2.5).

Each takes curves by [curve, year] twice, and gives their distances by [first, second].
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.spatial.distance import cdist

from eurofund.compiled import compiled
from eurofund.parameters.compression import KMeansSettings

Metric = Callable[[np.ndarray, np.ndarray], np.ndarray]

_PAIRS_AT_ONCE = 4_000_000
_LANES = 32  # curves that are warped side by side, so that the compiler vectorises


def dissim(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The trapezoid rule on the absolute gap, without its factor 1/2, as in the paper."""
    weights = np.full(first.shape[1], 2.0)
    weights[[0, -1]] = 1.0
    return cdist(first * weights, second * weights, "cityblock")


@compiled
def _warp(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """`second` is by [block, year and lane], so that a row of costs is one flat array."""
    costs = np.empty((len(first), len(second), _LANES))
    size = second.shape[1]
    row, best = np.empty(size + _LANES), np.empty(size)
    for block in range(len(second)):
        others = second[block]
        for curve in range(len(first)):
            row[:_LANES], row[_LANES:] = 0.0, np.inf
            for value in first[curve]:
                for at in range(size):
                    best[at] = min(row[at], row[at + _LANES])
                row[:_LANES] = np.inf
                for at in range(size):
                    row[at + _LANES] = abs(value - others[at]) + min(best[at], row[at])
            costs[curve, block] = row[size:]
    return costs.reshape(len(first), len(second) * _LANES)


def dtw(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Dynamic time warping (Berndt and Clifford, 1994)."""
    if len(second) < len(first):
        return dtw(second, first).T
    padded = np.pad(second, ((0, -len(second) % _LANES), (0, 0)))
    blocks = padded.reshape(-1, _LANES, second.shape[1]).transpose(0, 2, 1)
    flat = np.ascontiguousarray(blocks).reshape(len(blocks), -1)
    return _warp(np.ascontiguousarray(first), flat)[:, : len(second)]


def cort(first: np.ndarray, second: np.ndarray, window: int = 1) -> np.ndarray:
    """exp(-x) of the correlation of changes over up to `window` years. A flat curve has none."""

    def changes(curves: np.ndarray) -> np.ndarray:
        moves = np.hstack([curves[:, lag:] - curves[:, :-lag] for lag in range(1, window + 1)])
        return moves / np.maximum(np.linalg.norm(moves, axis=1, keepdims=True), 1e-300)

    return np.exp(-changes(first) @ changes(second).T)


def metric_of(settings: KMeansSettings) -> Metric:
    metrics: dict[str, Metric] = {
        "manhattan": partial(cdist, metric="cityblock"),
        "euclidean": cdist,
        "dissim": dissim,
        "dtw": dtw,
        "cort": partial(cort, window=settings.cort_window),
    }
    return metrics[settings.distance]


def nearest(
    curves: np.ndarray, centres: np.ndarray, metric: Metric
) -> tuple[np.ndarray, np.ndarray]:
    """Each curve's nearest centre, and its distance to it."""
    size = max(_PAIRS_AT_ONCE // len(centres), 1)
    labels, distances = np.zeros(len(curves), dtype=int), np.zeros(len(curves))
    for first in range(0, len(curves), size):
        rows = slice(first, first + size)
        between = metric(curves[rows], centres)
        labels[rows], distances[rows] = between.argmin(axis=1), between.min(axis=1)
    return labels, distances


def davies_bouldin(
    curves: np.ndarray, labels: np.ndarray, centres: np.ndarray, metric: Metric
) -> float:
    """Low for tight clusters that lie far apart. It takes at least two."""
    tightness = np.array(
        [metric(curves[labels == at], centres[[at]]).mean() for at in range(len(centres))]
    )
    apart = metric(centres, centres)
    np.fill_diagonal(apart, 0.0)
    ratios = (tightness[:, None] + tightness) / np.where(apart > 0, apart, np.inf)
    return float(ratios.max(axis=1).mean())
