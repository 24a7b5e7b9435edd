"""Other death or surrender rates than the tables', as shares that the engine can apply.

All arrays have paths last. A strand's amount in force is right in every year, so its shares turn
negative after a rise in deaths: the old have gone, and those who are left die less.
"""

import numpy as np

from eurofund.alm.runner import Experience
from eurofund.compiled import compiled
from eurofund.ifrs17.strands import Strands

_HIGHEST_RATE = 0.999  # the engine cannot refill a strand that it has emptied


@compiled
def _fill_deaths(
    lines: np.ndarray,
    lives: np.ndarray,
    weights: np.ndarray,
    rates: np.ndarray,
    rows: np.ndarray,
    factors: np.ndarray,
    before: np.ndarray,
    deaths: np.ndarray,
) -> None:
    years, count, paths = deaths.shape
    alive, expected = np.ones((len(rates), paths)), np.ones(len(rates))
    ratios, total = np.ones((count, paths)), np.empty(paths)
    for year in range(years):
        for life in range(len(rates)):
            rate, factor = rates[life, year], factors[rows[life, year], year]
            expected[life] *= 1 - rate
            highest, lowest = max(rate, _HIGHEST_RATE), np.floor(rate)  # a table still ends
            for path in range(paths):
                alive[life, path] *= 1 - max(min(rate * factor[path], highest), lowest)
        cell = 0
        for strand in range(count):
            total[:], mean = 0.0, 0.0
            while cell < len(lines) and lines[cell] == strand:
                weight, own = weights[cell], alive[lives[cell]]
                mean += weight * expected[lives[cell]]
                for path in range(paths):
                    total[path] += weight * own[path]
                cell += 1
            given, shifts, last = before[year, strand], deaths[year, strand], ratios[strand]
            for path in range(paths):
                ratio = total[path] / mean if mean > 1e-200 else last[path]
                shifts[path] = 1 - (1 - given[path]) * ratio / max(last[path], 1e-300)
                last[path] = ratio


def with_death_factors(
    strands: Strands, ages: np.ndarray, factors: np.ndarray, deaths: np.ndarray
) -> np.ndarray:
    """`deaths`, once the tables' rates are multiplied by `factors`, given by [age, year, path].

    A life outside `ages`, which are consecutive, takes the nearest one's factor.
    """
    attained = strands.book.lives["age"].to_numpy()[:, None] + np.arange(strands.horizon)
    rows = np.clip(attained - ages[0], 0, len(ages) - 1)
    cells, result = strands.book.cells, np.empty(deaths.shape)
    rates, factors = np.ascontiguousarray(strands.death_rates), np.ascontiguousarray(factors)
    _fill_deaths(cells.line, cells.life, strands.weights, rates, rows, factors, deaths, result)
    return result


def with_surrender_factors(
    strands: Strands, factors: np.ndarray, surrenders: np.ndarray
) -> np.ndarray:
    """`surrenders`, once structural rates are multiplied by `factors`, by [year, path]."""
    both = np.stack([strands.total_rates, strands.partial_rates], axis=1)
    profiles, profile = np.unique(both, axis=0, return_inverse=True)
    rates = np.minimum(profiles.transpose(1, 2, 0)[..., None], _HIGHEST_RATE)
    kept = (1 - np.minimum(rates * factors[:, None], _HIGHEST_RATE)) / (1 - rates)
    return 1 - (1 - surrenders) * kept.prod(axis=0)[:, profile]


def by_path(deaths: np.ndarray, surrenders: np.ndarray, costs: np.ndarray | None) -> Experience:
    """With one scenario for each path."""
    costs = None if costs is None else costs.T
    return Experience(deaths.transpose(2, 0, 1), surrenders.transpose(2, 0, 1), costs)


def repeated(experience: Experience, path: int, scenarios: int) -> Experience:
    """One path, in every scenario."""

    def spread(values: np.ndarray) -> np.ndarray:
        return np.broadcast_to(values[path].copy(), (scenarios, *values.shape[1:]))

    costs = None if experience.cost_factors is None else spread(experience.cost_factors)
    return Experience(spread(experience.deaths), spread(experience.surrenders), costs)
