"""Real policies, weighted so that each class keeps its totals and its present values.

A class is described by its totals, its central cash flows and its present values under
contrasting scenarios and shocks. All are sums over policies, so a few policies with positive
weights can match them (Carathéodory's theorem). Each class starts from the policies that match
its totals; every further point goes to the class with the largest error in euros.
"""

import heapq
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from eurofund.compression.contrasts import contrasting_scenarios, contrasting_values
from eurofund.compression.merging import shares_in, sizes_of
from eurofund.compression.portfolio import Points, Portfolio, members_of, scaled
from eurofund.compression.subset import Subset, positive_weights
from eurofund.errors import notice
from eurofund.portfolio.book import AMOUNTS, Book
from eurofund.seeds import stream

_CANDIDATES = 8192  # in all, as long as each class has between the next two numbers
_FEWEST_CANDIDATES, _MOST_CANDIDATES = 64, 512
# Weights of errors, beside that of the root mean square over the contrasting present values.
_TOTALS, _CENTRAL_VALUE, _YEARLY_FLOWS = 1e4, 3.0, 0.02
_PRECISION = 1e-8  # of a class's value: further points would only fit noise


@dataclass(frozen=True, eq=False)
class _Problem:
    """One class, scaled so that its target has length one."""

    policies: np.ndarray  # the candidates
    lengths: np.ndarray  # of their columns, which turn a subset's weights into the policies'
    euros: float  # that an error of one stands for
    single: Subset  # the one policy that is most like the class
    start: Subset  # the fewest policies that match the totals
    best: Subset  # with no limit on their number


def _unit_columns(columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    lengths = np.linalg.norm(columns, axis=0)
    lengths[lengths == 0] = 1.0
    return columns / lengths, lengths


def _relative_totals(amounts: np.ndarray, totals: np.ndarray) -> np.ndarray:
    """[total, policy]: shares of the class's totals that are not zero."""
    return (amounts[:, totals > 0] / totals[totals > 0]).T


def _matching_totals(amounts: np.ndarray) -> np.ndarray:
    """Rows that positive weights take to the totals of all rows: at most one per total."""
    shares = _relative_totals(amounts, amounts.sum(axis=0))
    if not len(shares):
        return np.zeros(1, dtype=int)
    return np.flatnonzero(positive_weights(_unit_columns(shares)[0], np.ones(len(shares))))


def _problem(
    policies: np.ndarray,
    start: np.ndarray,
    shares: np.ndarray,
    values: np.ndarray,
    goal: np.ndarray,
) -> _Problem:
    euros = float(np.linalg.norm(goal)) or 1.0
    if not len(shares):  # nothing to match: one policy, with a weight of one
        policies, start, values = policies[:1], policies[:1], values[:1]
        shares = np.ones((1, 1))
    fitted = np.linalg.qr(np.column_stack([values.T, goal]) / euros, mode="r")  # fewer rows
    rows = np.vstack([np.column_stack([shares, np.ones(len(shares))]) * _TOTALS, fitted])
    (columns, lengths), target = _unit_columns(rows[:, :-1]), rows[:, -1]
    likeness = fitted[:, -1] @ _unit_columns(fitted[:, :-1])[0] + 2.0
    likest = np.argmax(likeness * shares.any(axis=0), keepdims=True)
    return _Problem(
        policies,
        lengths,
        euros,
        single=Subset.fitted(columns, target, likest),
        start=Subset.fitted(columns, target, np.searchsorted(policies, start)).improved(),
        best=Subset.fitted(columns, target, np.arange(len(policies))),
    )


def _spend(problems: list[_Problem], count: int) -> list[Subset]:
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


class Calibrated:
    """Keeps some real policies, rescaled. It conserves every total of every class."""

    def __init__(self, portfolio: Portfolio, seed: int) -> None:
        self._portfolio, self._seed = portfolio, seed
        self._members = members_of(portfolio.policies)

    @cached_property
    def _amounts(self) -> np.ndarray:
        """[policy, total]: `AMOUNTS`, then the reserve of an annuity."""
        amounts = self._portfolio.policies[list(AMOUNTS)].to_numpy(float)
        return np.column_stack([amounts, self._portfolio.annuity_reserves])

    @cached_property
    def _totals(self) -> np.ndarray:
        return np.array([self._amounts[rows].sum(axis=0) for rows in self._members])

    def _drawn(self) -> list[np.ndarray]:
        """Each class's candidates: one policy per first-level line first, and large ones sooner."""
        portfolio, random = self._portfolio, stream(self._seed, "compression candidates")
        waits = random.exponential(size=len(portfolio.line))
        waits /= np.sqrt(sizes_of(portfolio.policies) + 1)
        soonest = np.full(len(portfolio.lines), np.inf)
        np.minimum.at(soonest, portfolio.line, waits)
        follows = waits > soonest[portfolio.line]
        size = np.clip(_CANDIDATES // len(self._members), _FEWEST_CANDIDATES, _MOST_CANDIDATES)
        return [rows[np.lexsort((waits[rows], follows[rows]))[:size]] for rows in self._members]

    def _features(self, book: Book, by: str) -> np.ndarray:
        """[label, feature], in euros, each times the weight of its error."""
        basis, random = self._portfolio.basis, stream(self._seed, "compression scenarios")
        values = contrasting_values(basis, book, by, *contrasting_scenarios(basis.central, random))
        flows = basis.central_flows(book, by)
        central = flows.sum(axis=1) * _CENTRAL_VALUE
        return np.column_stack([values / np.sqrt(values.shape[1]), central, flows * _YEARLY_FLOWS])

    @cached_property
    def _problems(self) -> list[_Problem]:
        portfolio = self._portfolio
        starts = [rows[_matching_totals(self._amounts[rows])] for rows in self._members]
        candidates = [np.union1d(*pair) for pair in zip(starts, self._drawn(), strict=True)]
        book = portfolio.basis.rows(portfolio.policies.iloc[np.concatenate(candidates)])
        values = np.split(self._features(book, "row"), np.cumsum([len(c) for c in candidates])[:-1])
        goals = self._features(portfolio.pooled_book, "class")
        return [
            _problem(rows, start, _relative_totals(self._amounts[rows], totals), own, goal)
            for rows, start, totals, own, goal in zip(
                candidates, starts, self._totals, values, goals, strict=True
            )
        ]

    def _conserving(self, table: pd.DataFrame, annuity_reserves: np.ndarray) -> pd.DataFrame:
        """Scale each amount to its class's total. Only a class cut to one point moves by more
        than rounding; its annuity is then scaled to keep the reserve."""
        owner, amounts = table["class"].to_numpy(), {}
        for at, name in enumerate(AMOUNTS):
            amounts[name] = shares_in(owner, table[name].to_numpy()) * self._totals[owner, at]
        carried = np.bincount(owner, annuity_reserves)[owner]
        ratio = self._totals[owner, -1] / np.where(carried > 0, carried, 1.0)
        return table.assign(**amounts | {"annuity_amount": table["annuity_amount"] * ratio})

    def points(self, count: int) -> Points:
        policies = self._portfolio.policies
        weights = np.ones(len(policies))
        if count >= len(policies):
            return Points(policies, np.arange(len(policies)), weights)
        weights[:], short = 0.0, 0
        for problem, subset in zip(self._problems, _spend(self._problems, count), strict=True):
            weights[problem.policies[subset.chosen]] = (
                subset.weights / problem.lengths[subset.chosen]
            )
            short += subset is problem.single
        if short:
            notice(
                f"With {count:,} model points, {short:,} classes have one policy whose amounts are "
                "scaled one by one. Raise compression.count for a single weight per policy."
            )
        kept = np.flatnonzero(weights)
        kept = kept[np.argsort(policies["class"].to_numpy()[kept], kind="stable")]
        point = np.full(len(policies), -1)
        point[kept] = np.arange(len(kept))
        table = scaled(policies.iloc[kept], weights[kept])
        return Points(
            self._conserving(table, self._amounts[kept, -1] * weights[kept]), point, weights
        )
