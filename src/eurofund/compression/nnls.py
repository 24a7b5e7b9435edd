"""Non-negative least squares on the central cash flows (Kouyaté, 2022, 3.2 to 3.4)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from eurofund.compression.portfolio import Points, Portfolio, members_of, scaled

_ROUNDING = 1e-13  # a gradient below this is noise
_STEPS_PER_YEAR = 10  # Lawson and Hanson's method ends well before this


@dataclass(frozen=True)
class Step:
    columns: np.ndarray
    weights: np.ndarray
    gradient: float  # the largest that is left: a tolerance from here up stops at this step


def _positive_fit(columns: np.ndarray, target: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Move towards the least-squares weights, dropping each column whose weight reaches zero."""
    kept = np.ones(len(weights), dtype=bool)
    while True:
        wanted = np.zeros(len(weights))
        wanted[kept] = np.linalg.lstsq(columns[:, kept], target, rcond=None)[0]
        blocking = np.flatnonzero(kept & (wanted <= 0))
        if not len(blocking):
            return wanted
        room = weights[blocking] / np.maximum(weights[blocking] - wanted[blocking], 1e-300)
        weights = weights + room.min() * (wanted - weights)
        kept[blocking[room.argmin()]] = False


def active_set_path(flows: np.ndarray, target: np.ndarray) -> list[Step]:
    """Every step of Lawson and Hanson (1974), for flows by [year, line].

    Flows and target are scaled to length one, so that gradients are the paper's correlations.
    """
    lengths, length = np.linalg.norm(flows, axis=0), float(np.linalg.norm(target))
    if not length:
        return [Step(np.zeros(1, dtype=int), np.ones(1), 0.0)]
    lengths[lengths == 0] = 1.0
    flows, target = flows / lengths, target / length
    chosen, weights, gradient = np.zeros(0, dtype=int), np.zeros(0), flows.T @ target
    steps: list[Step] = []
    while len(steps) < _STEPS_PER_YEAR * len(flows):
        entering = gradient.argmax()
        chosen = np.append(chosen, entering)
        weights = _positive_fit(flows[:, chosen], target, np.append(weights, 0.0))
        stalled = weights[-1] == 0
        chosen, weights = chosen[weights > 0], weights[weights > 0]
        gradient = flows.T @ (target - flows[:, chosen] @ weights)
        gradient[chosen] = 0.0
        left = 0.0 if stalled or gradient.max() < _ROUNDING else float(gradient.max())
        steps.append(Step(chosen, weights * length / lengths[chosen], left))
        if not left:
            break
    return steps


class Nnls:
    """Keeps some first-level lines, rescaled. It does not conserve reserves."""

    def __init__(self, portfolio: Portfolio) -> None:
        self._portfolio = portfolio
        self._members = members_of(portfolio.lines)

    @cached_property
    def _paths(self) -> list[list[Step]]:
        basis = self._portfolio.basis
        flows = (
            basis.central_flows(self._portfolio.line_book, "row") / basis.central.deflator[0, 1:]
        )
        return [active_set_path(flows[rows].T, flows[rows].sum(axis=0)) for rows in self._members]

    def _stops(self, tolerance: float) -> list[Step]:
        return [
            next((step for step in path if step.gradient <= tolerance), path[-1])
            for path in self._paths
        ]

    def tolerance(self, count: int) -> float:
        """The least one that leaves at most `count` points. It is the same in every class."""
        changes = [(np.inf, len(self._paths))]  # the first step keeps one line of each class
        for path in self._paths:
            stop = path[0]
            for step in path[1:]:
                if step.gradient < stop.gradient:
                    changes.append((stop.gradient, len(step.columns) - len(stop.columns)))
                    stop = step
        # Each change is the points gained when the tolerance falls just below a gradient.
        gradients, which = np.unique([gradient for gradient, _ in changes], return_inverse=True)
        gained = np.bincount(which, [points for _, points in changes])
        counts = np.cumsum(gained[::-1])[::-1]
        return float(np.append(0.0, gradients)[np.argmax(counts <= count)])

    def points(self, count: int) -> Points:
        portfolio = self._portfolio
        if count >= len(portfolio.lines):
            return portfolio.uncompressed()
        weights = np.zeros(len(portfolio.lines))
        for rows, stop in zip(self._members, self._stops(self.tolerance(count)), strict=True):
            weights[rows[stop.columns]] = stop.weights
        kept = weights > 0
        point = np.where(kept, np.cumsum(kept) - 1, -1)
        table = scaled(portfolio.lines[kept], weights[kept])
        return Points(table, point[portfolio.line], weights[portfolio.line])
