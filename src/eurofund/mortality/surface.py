"""What every mortality model gives: a Gaussian law of log death rates by age and year."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

_NEGLIGIBLE = 1e-7  # share of the variance that simulation may leave out


@dataclass(frozen=True, eq=False)
class Surface:
    """The underlying log rates are the `mean`, plus an independent process along each of the
    `directions`, plus each of the `factors` times a standard normal. Observations add `noise`.
    """

    ages: np.ndarray
    years: np.ndarray
    mean: np.ndarray  # [age, year]
    directions: np.ndarray  # [age, direction]
    processes: np.ndarray  # [direction, year, year]: covariances
    factors: np.ndarray  # [factor, age, year]
    noise: np.ndarray  # [age]: variances

    @cached_property
    def variance(self) -> np.ndarray:
        """[age, year], without the noise."""
        along = self.directions**2 @ np.einsum("dyy->dy", self.processes)
        return np.maximum(along + (self.factors**2).sum(axis=0), 0.0)

    def covariance(self, cells: np.ndarray) -> np.ndarray:
        """Of observations in the cells marked by [age, year], in that order."""
        ages, years = self.mean.shape
        pairs = (self.directions[:, None] * self.directions).reshape(ages**2, -1)
        along = (pairs @ self.processes.reshape(-1, years**2)).reshape(ages, ages, years, years)
        chosen = np.flatnonzero(cells)
        result = along.transpose(0, 2, 1, 3).reshape(ages * years, -1)[np.ix_(chosen, chosen)]
        factors = self.factors[:, cells]
        result += factors.T @ factors
        result[np.diag_indices_from(result)] += self.noise[chosen // years]
        return result

    @cached_property
    def _roots(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The directions that matter, the roots of their processes, and the fewest factors."""
        least = _NEGLIGIBLE * self.variance.sum()
        kept = (self.directions**2).sum(axis=0) * np.einsum("dyy->d", self.processes) > least
        values, vectors = np.linalg.eigh(self.processes[kept])
        flat = self.factors.reshape(len(self.factors), self.mean.size)
        sizes, mixes = np.linalg.eigh(flat @ flat.T)
        roots = vectors * np.sqrt(np.maximum(values, 0.0))[:, None]
        return self.directions[:, kept], roots, mixes[:, sizes > least].T @ flat

    def deviations(self, paths: int, random: np.random.Generator) -> np.ndarray:
        """[age, year, path]: simulated death rates over their expectation, so of mean one."""
        directions, roots, factors = self._roots
        along = roots @ random.standard_normal((len(roots), len(self.years), paths))
        logs = np.tensordot(directions, along, 1)
        logs += (factors.T @ random.standard_normal((len(factors), paths))).reshape(logs.shape)
        return np.exp(logs - self.variance[:, :, None] / 2)


class Model(Protocol):
    """A model, once fitted to a history."""

    def surface(self, years: np.ndarray) -> Surface:
        """At the history's ages, in years from its first on."""
        ...


def life_expectancy(rates: np.ndarray) -> np.ndarray:
    """At the first age of axis 0, from central rates. The last rate holds for ever."""
    alive = np.exp(rates - np.cumsum(rates, axis=0))
    lived = -np.expm1(-rates) / rates
    lived[-1] = 1 / rates[-1]
    return (alive * lived).sum(axis=0)
