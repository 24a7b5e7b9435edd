"""The contrasting scenarios and shocks under which `calibrated` points match their class.

They are made for the fit, around the central scenario, and are not risk-neutral. So every
scenario of the closing is one that the fit has not seen.
"""

import dataclasses

import numpy as np
from scipy.signal import lfilter

from eurofund.alm.kernel.records import LANES
from eurofund.compression.basis import Basis, parts_of
from eurofund.portfolio.book import Book
from eurofund.portfolio.products import deducted_loadings
from eurofund.scenarios.table import ScenarioTable

# Sizes of the life shocks of Delegated Regulation 2015/35, articles 137 to 143, two at a time.
# A mass surrender needs no case: its cost follows from the reserves and the unshocked value.
SHOCKS: tuple[dict[str, float], ...] = (
    {},
    {"mortality_factor": 1.15, "extra_deaths": 0.0015, "surrender_factor": 0.5},
    {"mortality_factor": 0.8, "surrender_factor": 1.5},
)
_LABELS_AT_ONCE = 512  # so that the engine's state stays small
_PERSISTENCE = 0.9  # of a departure from the central scenario, from one year to the next
_SMOOTHING = 0.8  # share of last year's credited rate that remains


def contrasting_scenarios(
    central: ScenarioTable, random: np.random.Generator
) -> tuple[ScenarioTable, np.ndarray]:
    """One block of paths in mirrored pairs, and a credited rate for each by [scenario, year]."""

    def departures(deviation: float, persistence: float = _PERSISTENCE) -> np.ndarray:
        normals = random.standard_normal((LANES // 2, central.horizon() + 1))
        normals[:, 1:] *= np.sqrt(1 - persistence**2)
        paths = deviation * lfilter([1], [1, -persistence], normals)
        return np.vstack([paths, -paths])

    def index(growth: np.ndarray) -> np.ndarray:
        return np.exp(np.cumsum(growth, axis=1) - growth)

    shift = departures(0.02)
    deflator = central.deflator / index(shift)
    table = dataclasses.replace(
        central,
        deflator=deflator,
        equity=index(departures(0.2, persistence=0)) / deflator,
        property=index(departures(0.1, persistence=0)) / deflator,
        inflation=central.inflation * index(departures(0.01)),
        zc=central.zc * np.exp(-shift[:, :, None] * np.arange(1, central.longest_rate() + 1)),
        batch=np.arange(LANES),
    )
    earned = central.rate(10) + lfilter([1 - _SMOOTHING], [1, -_SMOOTHING], shift)
    return table, (earned + departures(0.01))[:, :-1]


def _bonus_rates(book: Book, by: str, credited: np.ndarray) -> tuple[list[str], np.ndarray]:
    """Columns that set guarantees apart, and the rates above them by [scenario, year, group]."""
    columns = [by, "guaranteed_rate", "guarantee_years", "later_guaranteed_rate", "annuity"]
    lines = book.lines.assign(loading=deducted_loadings(book.products, book.lines))
    groups = lines.drop_duplicates(columns).sort_values(["product_row", *columns])
    first, years, later, loading = (groups[name].to_numpy() for name in (*columns[1:4], "loading"))
    floors = np.where(np.arange(credited.shape[1])[:, None] < years, first, later) - loading
    return columns, np.maximum(credited.T[:, None, :] - floors[:, :, None], 0.0).transpose(2, 0, 1)


def contrasting_values(
    basis: Basis, book: Book, by: str, scenarios: ScenarioTable, credited: np.ndarray
) -> np.ndarray:
    """[label, shock and scenario]: present values, for the labels from 0 of the column `by`."""
    values = np.zeros((book.lines[by].max() + 1, len(SHOCKS), len(scenarios)))
    for part in parts_of(book, by, _LABELS_AT_ONCE):
        columns, bonus = _bonus_rates(part, by, credited)
        for at, shock in enumerate(SHOCKS):
            run = basis.alone(part.with_lines(**shock), scenarios, by=columns, bonus_rates=bonus)
            np.add.at(values[:, at], run.groups[by], run.by_group["best_estimate"].T)
    return values.reshape(len(values), -1)
