"""Proxies of the solvency position after a move in the market."""

import itertools
import warnings
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from eurofund.alm.fund import Fund
from eurofund.market.curve import Curve
from eurofund.orsa.figures import (
    WHOLE,
    Formula,
    as_table,
    subset,
    subset_count,
    without_subset_errors,
)
from eurofund.orsa.monitoring.moves import FACTORS, moved
from eurofund.orsa.solvency_proxy import SolvencyProxy
from eurofund.parameters.plan import MonitoringFit
from eurofund.parameters.solvency import Regime
from eurofund.progress import progress
from eurofund.scenarios.table import ScenarioTable
from eurofund.seeds import stream
from eurofund.solvency.revaluation import BASE, values_of

_DEGREE = 4
_TANGENT_STEP = 0.01  # of the distance beyond the range
_NEAR = 0.75  # of the ranges' half-widths
_COLUMNS = list(FACTORS)


@dataclass(frozen=True, eq=False)
class Closing:
    """What a full calculation needs. The fund comes from `with_life_selection`."""

    fund: Fund
    scenarios: ScenarioTable
    basic: Curve
    regime: Regime
    formula: Formula

    def _figures(self, move: np.ndarray, size: int, number: int) -> dict[str, float]:
        fund, table, basic = moved(self.fund, self.scenarios, self.basic, move)
        part = subset(table, size, number)
        figures = self.formula.figures(fund, part, basic, self.regime)
        if part is not table:
            whole = values_of(fund, table, self.formula.valuation)
            figures |= {f"values/{BASE}/{name}": float(each[0]) for name, each in whole.items()}
        return figures

    def revalue(self, points: pd.DataFrame) -> pd.DataFrame:
        """The engine's figures after each row's move.

        Columns `subset` and `scenarios` pick part of the table, for the shocks alone.
        """
        rows = zip(points[_COLUMNS].to_numpy(), points.to_dict("records"), strict=True)
        return as_table(
            self._figures(move, point.get("scenarios", 1), point.get("subset", WHOLE))
            for move, point in progress(rows, len(points), "Valuing market moves")
        ).set_axis(points.index)

    def positions(self, figures: pd.DataFrame) -> pd.DataFrame:
        funds, regimes = itertools.repeat(self.fund), itertools.repeat(self.regime)
        return self.formula.positions(figures, funds, regimes).set_axis(figures.index)


def _spread_over(ranges: pd.DataFrame, count: int, random: np.random.Generator) -> pd.DataFrame:
    from scipy.stats import qmc  # slow to import

    with warnings.catch_warnings():  # a size that is no power of two is less even, but valid
        warnings.filterwarnings("ignore", "The balance properties")
        shares = qmc.Sobol(len(FACTORS), rng=random).random(count)
    return pd.DataFrame(qmc.scale(shares, ranges["low"], ranges["high"]), columns=_COLUMNS)


def fitting_points(
    ranges: pd.DataFrame, scenarios: ScenarioTable, settings: MonitoringFit, seed: int
) -> pd.DataFrame:
    """Moves, by `use`: to `fit`, to `validate`, or the closing as every subset's `anchor`."""
    random = stream(seed, "monitoring points")
    subsets = min(subset_count(scenarios, settings.scenarios), settings.points)
    # Even points in seven dimensions all lie half-way: some are drawn in, and some pushed out.
    reach = np.minimum(random.uniform(0, 3, (settings.points, 1)), 1.0)
    moves = _spread_over(ranges, settings.points, random) * reach
    ends = np.where(moves < 0, ranges["low"], ranges["high"])
    outer = (reach == 1) & (np.arange(settings.points)[:, None] >= 0.7 * settings.points)
    moves = moves.mask(np.broadcast_to(outer, moves.shape), ends * (moves / ends) ** 0.2)
    parts = [
        pd.DataFrame(0.0, range(subsets + 1), _COLUMNS).assign(
            use="anchor", subset=[WHOLE, *range(subsets)]
        ),
        moves.assign(use="fit", subset=random.permutation(settings.points) % subsets),
        _spread_over(ranges, settings.validation_points, random).assign(
            use="validate", subset=WHOLE
        ),
    ]
    return pd.concat(parts, ignore_index=True).assign(scenarios=settings.scenarios)


@dataclass(frozen=True, eq=False)
class Monitor:
    """Call it on a table of moves, for the figures that the engine would give."""

    proxy: SolvencyProxy
    ranges: pd.DataFrame
    gap: np.ndarray  # what the proxy misses at the closing, which is added back near it

    @classmethod
    def fit(cls, ranges: pd.DataFrame, points: pd.DataFrame, figures: pd.DataFrame) -> Self:
        """From `fitting_points`, once revalued. With no move, it gives the closing exactly."""
        anchors, fitted = (points[points["use"] == use] for use in ("anchor", "fit"))
        anchor = figures.loc[anchors.index].set_axis(anchors["subset"])
        values = without_subset_errors(
            figures.loc[fitted.index], fitted["subset"].to_numpy(), anchor
        )
        proxy = SolvencyProxy.fit(fitted[_COLUMNS].to_numpy(), values, _DEGREE)
        gap = (anchor.loc[WHOLE] - proxy(np.zeros((1, len(FACTORS)))).iloc[0]).to_numpy()
        return cls(proxy, ranges, gap)

    def _inside(self, moves: np.ndarray) -> pd.DataFrame:
        halves = (self.ranges["high"] - self.ranges["low"]).to_numpy() / 2
        near = np.maximum(1 - ((moves / halves) ** 2).sum(axis=1) / _NEAR**2, 0) ** 2
        return self.proxy(moves) + np.outer(near, self.gap)

    def within_range(self, moves: pd.DataFrame) -> np.ndarray:
        """The nearest moves that lie in the fitted range."""
        return moves[_COLUMNS].to_numpy().clip(*self.ranges[["low", "high"]].to_numpy().T)

    def __call__(self, moves: pd.DataFrame) -> pd.DataFrame:
        """Beyond the range it follows its tangent, where a polynomial would run away."""
        edge = self.within_range(moves)
        inside = self._inside(edge - _TANGENT_STEP * (moves[_COLUMNS].to_numpy() - edge))
        figures = self._inside(edge)
        return (figures + (figures - inside) / _TANGENT_STEP).set_axis(moves.index)

    def to_json(self) -> dict[str, Any]:
        ranges, gap = self.ranges.to_dict("list"), self.gap.tolist()
        return {"ranges": ranges, "proxy": self.proxy.to_json(), "gap": gap}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        proxy = SolvencyProxy.from_json(stored["proxy"])
        return cls(proxy, pd.DataFrame(stored["ranges"]), np.array(stored["gap"]))
