"""Weights that match each class's totals exactly, and its features as well as a budget allows.

Totals and features are sums over policies, so a few policies with positive weights can match
them (Carathéodory's theorem). Each class starts from the policies that match its totals, and every
further point goes to the class with the largest error in euros.
"""

import heapq
from dataclasses import dataclass

import numpy as np

from eurofund.compression.subset import Subset, positive_weights

_TOTALS = 1e4  # weight of a relative error in a total, beside one in the features
_PRECISION = 1e-8  # of a class's value: further points would only fit noise
_HALVINGS = 6  # of a correction that does not help, because some weights reach zero


@dataclass(frozen=True, eq=False)
class Problem:
    """One class. Its rows are its totals, then its features along `axes`, over `euros`."""

    lengths: np.ndarray  # of the candidates' columns, by which a subset's weights are divided
    euros: float
    axes: np.ndarray  # [feature, axis]: orthonormal, and no more than the candidates span
    single: Subset  # the one candidate that is most like the class
    start: Subset  # the fewest candidates that match the totals
    best: Subset  # with no limit on their number

    def residual(self, subset: Subset) -> np.ndarray:
        """[feature]: the points' excess over the class, in euros."""
        excess = subset.columns[:, subset.chosen] @ subset.weights - subset.target
        return self.axes @ excess[-self.axes.shape[1] :] * self.euros

    def freedom(self, subset: Subset) -> np.ndarray:
        """[feature, feature]: projects on the changes that the weights can make, totals kept."""
        spanned = np.linalg.qr(subset.columns[:, subset.chosen])[0][-self.axes.shape[1] :]
        directions = self.axes @ spanned
        return directions @ directions.T

    def offset(self, subset: Subset, excess: np.ndarray) -> Subset:
        """The same candidates, weighted to fall short of the class by `excess` euros."""
        target = subset.target.copy()
        target[-self.axes.shape[1] :] -= excess @ self.axes / self.euros
        fit = Subset.fitted(subset.columns, target, subset.chosen)
        return Subset(subset.columns, subset.target, fit.chosen, fit.weights)


def _unit_columns(columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    lengths = np.linalg.norm(columns, axis=0)
    lengths[lengths == 0] = 1.0
    return columns / lengths, lengths


def _shares(amounts: np.ndarray, totals: np.ndarray) -> np.ndarray:
    """[total, policy]: shares of the totals that are not zero. With none, policies count alike."""
    if not totals.any():
        return np.ones((1, len(amounts)))
    return (amounts[:, totals > 0] / totals[totals > 0]).T


def matching_totals(amounts: np.ndarray) -> np.ndarray:
    """Rows that positive weights take to the totals of all rows: at most one per total."""
    shares = _shares(amounts, amounts.sum(axis=0))
    return np.flatnonzero(positive_weights(_unit_columns(shares)[0], np.ones(len(shares))))


def problem_of(
    amounts: np.ndarray,
    totals: np.ndarray,
    features: np.ndarray,
    goal: np.ndarray,
    start: np.ndarray,
) -> Problem:
    """From the candidates' amounts and features, their class's, and those that match the totals."""
    euros, shares = float(np.linalg.norm(goal)) or 1.0, _shares(amounts, totals)
    axes, fitted = np.linalg.qr(np.column_stack([features.T, goal]) / euros)
    rows = np.vstack([np.column_stack([shares, np.ones(len(shares))]) * _TOTALS, fitted])
    (columns, lengths), target = _unit_columns(rows[:, :-1]), rows[:, -1]
    cosines = fitted[:, -1] @ _unit_columns(fitted[:, :-1])[0]
    likest = np.argmax(np.where(shares.any(axis=0), cosines, -np.inf), keepdims=True)
    weight = 1 / shares[:, likest].max(axis=0)  # until its amounts are set one by one
    return Problem(
        lengths,
        euros,
        axes,
        single=Subset(columns, target, likest, weight * lengths[likest]),
        start=Subset.fitted(columns, target, start).improved(),
        best=Subset.fitted(columns, target, np.arange(len(amounts))),
    )


def spend(problems: list[Problem], count: int) -> list[Subset]:
    """Each class's subset, with at most `count` columns in all."""
    subsets = [problem.start for problem in problems]
    spare = count - sum(len(subset.chosen) for subset in subsets)
    short = set()
    for at in np.argsort([problem.euros for problem in problems], kind="stable"):
        if spare < 0 and len(subsets[at].chosen) > 1:
            spare += len(subsets[at].chosen) - 1
            subsets[at] = problems[at].single
            short.add(at)
    waiting = [
        (-subsets[at].error * p.euros, at) for at, p in enumerate(problems) if at not in short
    ]
    heapq.heapify(waiting)
    while spare > 0 and waiting:
        at = heapq.heappop(waiting)[1]
        before, best = subsets[at], problems[at].best
        if before.error < _PRECISION:
            continue
        after = best if len(best.chosen) <= len(before.chosen) + 1 else before.grown().improved()
        if after.error < before.error:
            subsets[at], spare = after, spare - len(after.chosen) + len(before.chosen)
            heapq.heappush(waiting, (-after.error * problems[at].euros, at))
    return subsets


def balanced(problems: list[Problem], subsets: list[Subset]) -> list[Subset]:
    """New weights, for which these classes' errors also offset each other.

    The error of their sum counts as much as that of a class. The least sum of squares then has
    every class aim below its goal by one same amount, which solves a small linear system.
    """

    def squares(trial: list[Subset]) -> tuple[float, np.ndarray]:
        residuals = np.array([p.residual(s) for p, s in zip(problems, trial, strict=True)])
        total = residuals.sum(axis=0)
        return (residuals**2).sum() + total @ total, total

    before, total = squares(subsets)
    pairs = list(zip(problems, subsets, strict=True))
    excess = np.linalg.solve(sum((p.freedom(s) for p, s in pairs), np.eye(len(total))), total)
    for halvings in range(_HALVINGS):
        trial = [problem.offset(subset, excess / 2**halvings) for problem, subset in pairs]
        if squares(trial)[0] < before:
            return trial
    return subsets
