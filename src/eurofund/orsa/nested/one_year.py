"""The fund a year from now, as a function of that year's risk factors."""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from eurofund.alm.engine import Projection, project
from eurofund.alm.fund import Fund
from eurofund.alm.kernel.records import LANES
from eurofund.alm.later import advance
from eurofund.alm.layout.liabilities import lay_out
from eurofund.alm.layout.opening import Dividends
from eurofund.alm.valuation import estimator_of
from eurofund.errors import InputError
from eurofund.market.curve import Curve
from eurofund.orsa.later_value import later_scenarios
from eurofund.parameters.orsa import FEWEST_INNER
from eurofund.progress import progress
from eurofund.scenarios.estimates import FOLDS
from eurofund.scenarios.real_world import FACTORS, RealWorldModel
from eurofund.scenarios.table import INDICES, ScenarioTable

_RISK_NEUTRAL_SERIES = (*INDICES, "zc", "currency", "dividend")
_LONGEST_RATE = 100  # years: the whole curve moves, however few rates the inner table has
_PREPARED = 16  # funds laid out in a row: a projection in between would empty the caches


def joined(first: ScenarioTable, *others: ScenarioTable) -> ScenarioTable:
    """The scenarios of tables on one curve, end to end. An index that a table lacks stays at 1."""
    tables = (first, *others)
    series: dict = {}
    for name in _RISK_NEUTRAL_SERIES:
        if getattr(first, name) is not None:
            parts = [getattr(each, name) for each in tables]
            series[name] = np.concatenate(
                [
                    np.ones_like(each.deflator) if part is None else part
                    for each, part in zip(tables, parts, strict=True)
                ]
            )
    return dataclasses.replace(first, batch=np.concatenate([t.batch for t in tables]), **series)


def shard(count: int, number: int, shards: int) -> slice:
    """The outer scenarios of one shard, counted from 0. Blocks of the engine stay whole."""
    blocks = -(-count // LANES)
    start, end = (min(LANES * (blocks * each // shards), count) for each in (number, number + 1))
    return slice(start, end)


def fold_columns(values: pd.DataFrame) -> np.ndarray:
    """[scenario, fold], from what `OneYear.values` gives."""
    return values.filter(regex=r"^fold_\d+$").to_numpy()


@dataclass(frozen=True, eq=False)
class OneYear:
    """Factors are by [scenario, factor], standard normal and correlated as `model` has them.

    The year's profit is paid out, as today's valuation assumes, and counts in the later value.
    Nobody makes up a loss. Every valuation moves the same `inner` scenarios to its own curve.
    """

    fund: Fund
    inner: ScenarioTable  # risk-neutral, on the curve of the valuation
    basic: Curve  # without the volatility adjustment
    model: RealWorldModel
    control_variates: bool = True

    def __post_init__(self) -> None:
        if self.inner.horizon() < 2:
            raise InputError("Nothing is left to value in a year. Raise scenarios.horizon to 2.")
        if len(self.inner) < FEWEST_INNER or len(np.unique(self.inner.batch)) < 2:
            raise InputError(
                f"Nested simulation needs {FEWEST_INNER} risk-neutral scenarios, in two batches "
                "at least, to measure their noise. Raise scenarios.count, or give a larger table."
            )

    @property
    def discount(self) -> float:
        """Today's value of a euro in a year."""
        return float(self.basic.discount(1))

    def draw(self, count: int, seed: int, name: str = "nested") -> np.ndarray:
        """Independent outer scenarios."""
        return self.model.draw(count, 1, seed=seed, name=name)[:, 0]

    def paths(self, factors: np.ndarray) -> ScenarioTable:
        return self.model.table(
            self.basic, factors[:, None], longest_rate=_LONGEST_RATE, breakeven=self.inner.breakeven
        )

    def projections(
        self, factors: np.ndarray, tables: Iterator[ScenarioTable]
    ) -> Iterator[Projection]:
        """Of each scenario's later fund, on the next of `tables`. One block is held at a time."""
        starts = range(0, len(factors), LANES)
        for start in progress(starts, len(starts), "Valuing outer scenarios"):
            paths = self.paths(factors[start : start + LANES])
            funds = advance(self.fund, paths, Dividends(share=1.0), threads=1)
            for first in range(0, len(paths), _PREPARED):
                chosen = range(len(paths))[first : first + _PREPARED]
                ready = [funds[at] for at in chosen]
                for fund in ready:
                    lay_out(fund.book, self.inner.horizon() - 1, (), fund.boundary)
                for at, fund in zip(chosen, ready, strict=True):
                    run = project(fund, later_scenarios(next(tables), paths, at, 1))
                    worth = run.shareholder_value + funds.yearly["dividend"][at, 0]
                    yield dataclasses.replace(run, shareholder_value=worth)

    @cached_property
    def _with_forward(self) -> ScenarioTable:
        """The central scenario comes last, in a lane that is often spare."""
        return joined(self.inner, self.inner.central())

    @cached_property
    def _folds(self) -> np.ndarray:
        return np.unique(self.inner.batch, return_inverse=True)[1] % FOLDS

    def _row(self, run: Projection) -> list[float]:
        random = dataclasses.replace(run, gains=run.gains[:-1], batch=run.batch[:-1])
        values = estimator_of(random, self.control_variates).corrected(run.shareholder_value[:-1])
        folds = np.bincount(self._folds, values) / np.bincount(self._folds)
        return [values.mean(), run.shareholder_value[-1], *folds]

    def _frame(self, factors: np.ndarray, runs: Iterator[Projection]) -> pd.DataFrame:
        folds = [f"fold_{number + 1}" for number in range(self._folds.max() + 1)]
        rows = np.empty((len(factors), 2 + len(folds)))
        for at, run in enumerate(runs):
            rows[at] = self._row(run)
        columns = [*FACTORS, "net_asset_value", "forward_value", *folds]
        return pd.DataFrame(np.hstack([factors, rows]), columns=columns)

    def values(self, factors: np.ndarray) -> pd.DataFrame:
        """One row per scenario: its factors, `net_asset_value` in a year, `forward_value` (the
        same on the central scenario alone), and the mean of each fold of inner scenarios."""
        tables = (self._with_forward for _ in factors)
        return self._frame(factors, self.projections(factors, tables))

    def today(self) -> pd.DataFrame:
        """One row like those of `values`, for the valuation date."""
        run = project(self.fund, self._with_forward)
        return self._frame(np.zeros((1, len(FACTORS))), iter([run]))

    def forward_values(self, factors: np.ndarray) -> np.ndarray:
        """That column of `values` alone, at the cost of one path each."""
        central = self.inner.central()
        runs = self.projections(factors, (central for _ in factors))
        return np.array([run.shareholder_value[0] for run in runs])
