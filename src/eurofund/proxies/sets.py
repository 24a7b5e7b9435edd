"""The scenarios and results that supervised proxies are trained and judged on."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from eurofund.errors import InputError
from eurofund.proxies.features import market_moves
from eurofund.proxies.paths import SERIES, long_frame, stored_array
from eurofund.tables.schema import Column, Schema

OWN = "closing"  # the generator of the closing's own scenarios
PAPER, EXTRA, CENTRAL, TEST, CONTROL = "paper", "extra", "central", "test", "control"
FULL = (PAPER, EXTRA, CENTRAL)

RESULTS = Schema(
    "results",
    "One row per scenario of the training sets.",
    (
        Column("scenario", "integer", "Its number in `scenarios.parquet`.", required=True),
        Column("batch", "integer", "Within a set, batches are independent.", required=True),
        Column("best_estimate", "number", "Blank in the control set.", low=-1e30, high=1e30),
    ),
    key=("scenario",),
)

_MIRRORED = 0.9  # the correlation, in absolute value, from which two paths share their shocks
_FEWEST_SHOCKS = 12  # with fewer, chance alone would tie most scenarios together
_ROWS_AT_ONCE = 2048


@dataclass(frozen=True)
class TrainingSets:
    paths: np.ndarray  # [scenario, year, series]
    results: pd.DataFrame  # `set`, `generator`, `number` in its source, `batch`, `best_estimate`

    @classmethod
    def one(
        cls,
        name: str,
        paths: np.ndarray,
        values: np.ndarray | float,
        batch: np.ndarray,
        generator: str = OWN,
        numbers: np.ndarray | None = None,
    ) -> Self:
        numbers = np.arange(1, len(paths) + 1) if numbers is None else numbers
        known = {"number": numbers, "batch": batch, "best_estimate": values}
        return cls(paths, pd.DataFrame({"set": name, "generator": generator, **known}))

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        results = pd.concat([part.results for part in parts], ignore_index=True)
        return cls(np.concatenate([part.paths for part in parts]), results)

    def take(self, rows: np.ndarray | slice) -> Self:
        return type(self)(self.paths[rows], self.results.iloc[rows])

    def of(self, *names: str, generator: str = OWN) -> Self:
        results = self.results
        return self.take(
            np.flatnonzero(results["set"].isin(names) & (results["generator"] == generator))
        )

    def __len__(self) -> int:
        return len(self.paths)

    @property
    def values(self) -> np.ndarray:
        return self.results["best_estimate"].to_numpy(float)

    @property
    def batch(self) -> np.ndarray:
        return self.results["batch"].to_numpy()

    @property
    def generators(self) -> list[str]:
        return self.results["generator"].unique().tolist()

    def to_frames(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        numbers = np.arange(1, len(self) + 1)
        results = self.results.assign(scenario=numbers)[["scenario", *self.results]]
        return long_frame(self.paths, SERIES, numbers), results

    @classmethod
    def from_frames(cls, scenarios: pd.DataFrame, results: pd.DataFrame) -> Self:
        return cls(stored_array(scenarios, SERIES), results.drop(columns="scenario"))


def _shocks(paths: np.ndarray) -> np.ndarray:
    """Each scenario's yearly shocks, standardised, as a vector of length 1."""
    moves = market_moves(paths)
    series = [np.log1p(moves[name]) for name in ("equity", "property")]
    shocks = np.hstack([*series, moves["rate_10"] - moves["opening_rate_10"]])
    spread = shocks.std(axis=0)
    shocks = ((shocks - shocks.mean(axis=0)) / np.maximum(spread, 1e-5))[:, spread > 1e-5]
    return shocks / np.maximum(np.linalg.norm(shocks, axis=1, keepdims=True), 1e-30)


def tied_batches(paths: np.ndarray, batch: np.ndarray) -> np.ndarray:
    """`batch`, joined further where a scenario mirrors or repeats another.

    A vendor's table seldom says which scenarios are antithetic pairs.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    shocks, batch = _shocks(paths), np.unique(batch, return_inverse=True)[1]
    if not shocks.shape[1]:
        return batch
    threshold = _MIRRORED if shocks.shape[1] >= _FEWEST_SHOCKS else 0.9999
    nearest = np.arange(len(paths))
    for rows in np.array_split(nearest.copy(), -(-len(paths) // _ROWS_AT_ONCE)):
        likeness = np.abs(shocks[rows] @ shocks.T)
        likeness[np.arange(len(rows)), rows] = 0
        nearest[rows] = np.where(likeness.max(axis=1) > threshold, likeness.argmax(axis=1), rows)
    size = (batch.max() + 1,) * 2
    ties = coo_array((np.ones(len(batch)), (batch, batch[nearest])), shape=size)
    return connected_components(ties, directed=False)[1][batch]


def split(
    whole: TrainingSets, test_share: float, paper_count: int, random: np.random.Generator
) -> TrainingSets:
    """Whole batches go to the test at random. The paper's set is the first of the others."""
    batches = random.permutation(np.unique(whole.batch))
    if len(batches) < 2:
        raise InputError(
            "The scenarios are all of one batch, so none can be kept apart for a test. "
            "Give several batches, or leave out the column `batch`."
        )
    tested = int(np.clip(round(test_share * len(batches)), 1, len(batches) - 1))
    in_test = np.isin(whole.batch, batches[:tested])
    names = np.where(in_test, TEST, np.where(np.cumsum(~in_test) <= paper_count, PAPER, EXTRA))
    return TrainingSets(whole.paths, whole.results.assign(set=names))
