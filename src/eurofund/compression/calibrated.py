"""Real policies, weighted so that each class keeps its totals and its present values.

A class is described by its totals, its central cash flows, and its present values under
contrasting scenarios and shocks. Its goal is that of all its policies, pooled exactly.
"""

from functools import cached_property

import numpy as np
import pandas as pd

from eurofund.compression.contrasts import contrasting_scenarios, contrasting_values
from eurofund.compression.matching import Problem, balanced, matching_totals, problem_of, spend
from eurofund.compression.merging import shares_in, sizes_of
from eurofund.compression.portfolio import Points, Portfolio, members_of, scaled
from eurofund.portfolio.book import AMOUNTS, Book
from eurofund.seeds import stream

_CANDIDATES = 8192  # in all, as long as each class has between the next two numbers
_FEWEST_CANDIDATES, _MOST_CANDIDATES = 64, 512
# Weights of errors, beside that of the root mean square over the contrasting present values.
_CENTRAL_VALUE, _YEARLY_FLOWS = 10.0, 0.05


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
    def _starts(self) -> list[np.ndarray]:
        return [rows[matching_totals(self._amounts[rows])] for rows in self._members]

    @cached_property
    def _candidates(self) -> list[np.ndarray]:
        return [np.union1d(*pair) for pair in zip(self._starts, self._drawn(), strict=True)]

    @cached_property
    def _problems(self) -> list[Problem]:
        portfolio, candidates = self._portfolio, self._candidates
        book = portfolio.basis.rows(portfolio.policies.iloc[np.concatenate(candidates)])
        ends = np.cumsum([len(rows) for rows in candidates])
        features = np.split(self._features(book, "row"), ends[:-1])
        goals = self._features(portfolio.pooled_book, "class")
        return [
            problem_of(self._amounts[rows], totals, own, goal, np.searchsorted(rows, start))
            for rows, totals, own, goal, start in zip(
                candidates, self._totals, features, goals, self._starts, strict=True
            )
        ]

    def _weights(self, count: int) -> tuple[np.ndarray, int]:
        """[policy]; and the number of classes that have too few points to match their totals."""
        problems = self._problems
        subsets = dict(enumerate(spend(problems, count)))
        classes = self._portfolio.classes.iloc[
            [at for at, subset in subsets.items() if subset is not problems[at].single]
        ]
        for _, product in classes.groupby("product"):  # its classes share their profits
            own = list(product.index)
            found = balanced([problems[at] for at in own], [subsets[at] for at in own])
            subsets.update(zip(own, found, strict=True))
        weights = np.zeros(len(self._amounts))
        for at, subset in subsets.items():
            lengths = problems[at].lengths[subset.chosen]
            weights[self._candidates[at][subset.chosen]] = subset.weights / lengths
        return weights, len(problems) - len(classes)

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
        if count >= len(policies):
            return Points(policies, np.arange(len(policies)), np.ones(len(policies)))
        weights, short = self._weights(count)
        kept = np.flatnonzero(weights)
        kept = kept[np.argsort(policies["class"].to_numpy()[kept], kind="stable")]
        point = np.full(len(policies), -1)
        point[kept] = np.arange(len(kept))
        table = scaled(policies.iloc[kept], weights[kept])
        table = self._conserving(table, self._amounts[kept, -1] * weights[kept])
        return Points(table, point, weights, uneven=short)
