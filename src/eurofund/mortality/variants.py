"""Priors of log death rates: the five variants of Nexialog (2021), and one made to forecast."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
from scipy.linalg import block_diag

from eurofund.mortality.history import History

Values = Mapping[str, float]  # hyperparameters, all positive

VAGUE = 0.01  # precision of a mean's coefficients, whose terms are of the order of 1
_BAND_STARTS = (1, 18, 41, 66, 85, 103, 110)  # ages
_OLD_AGE = 90
# A year, in log rates. On a short history the likelihood often takes a small walk for none at all.
_LEAST_WALK = 0.01
_COHORT_MEMORY = np.exp(-1 / 100)  # from one year of birth to the next: nearly a random walk


class Variant(Protocol):
    """A prior on a history's ages. Its terms and their precision reach up to the year `last`."""

    def starts(self) -> list[Values]: ...

    def by_age(self, values: Values) -> np.ndarray: ...

    def by_year(self, values: Values, rows: np.ndarray, columns: np.ndarray) -> np.ndarray: ...

    def noise(self, values: Values) -> np.ndarray: ...

    def terms(self, years: np.ndarray, last: int) -> np.ndarray: ...

    def precision(self, values: Values, last: int) -> np.ndarray: ...


def _squared_exponential(rows: np.ndarray, columns: np.ndarray, length: float) -> np.ndarray:
    return np.exp(-0.5 * (np.subtract.outer(rows, columns) / length) ** 2)


@dataclass(frozen=True)
class Smooth:
    """A squared exponential kernel, around a mean that is linear in the year, quadratic in age."""

    history: History
    name: str

    @cached_property
    def _bands(self) -> np.ndarray:
        """[age]: ages of one band share a scale of noise."""
        starts = _BAND_STARTS if self.name == "banded_noise" else ()
        return np.searchsorted(starts, self.history.ages, side="right")

    @cached_property
    def _shape(self) -> np.ndarray:
        binomial = self.name in ("binomial_noise", "scaled_noise")
        return self.history.sampling_variance() if binomial else np.ones(len(self.history.ages))

    def starts(self) -> list[Values]:
        """The likelihood has one peak that follows infant mortality, and one that smooths it."""
        scale = 2.0 if self.name == "scaled_noise" else 0.1
        bands = range(0) if self.name == "binomial_noise" else np.unique(self._bands).tolist()
        noise = {f"noise_{band}": scale for band in bands}
        return [
            {"scale": 2.0, "age_length": age, "year_length": 15.0} | noise for age in (2.0, 12.0)
        ]

    def by_age(self, values: Values) -> np.ndarray:
        ages = self.history.ages
        return values["scale"] ** 2 * _squared_exponential(ages, ages, values["age_length"])

    def by_year(self, values: Values, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        return _squared_exponential(rows, columns, values["year_length"])

    def noise(self, values: Values) -> np.ndarray:
        scales = [values.get(f"noise_{band}", 1.0) for band in range(len(_BAND_STARTS) + 1)]
        return np.square(scales)[self._bands] * self._shape

    def terms(self, years: np.ndarray, last: int) -> np.ndarray:
        age, year = np.meshgrid(self.history.ages, years - self.history.years[0], indexing="ij")
        step = [age >= _OLD_AGE] if self.name == "old_age_step" else []
        return np.stack([np.ones(age.shape), year / 100, age / 100, (age / 100) ** 2, *step])

    def precision(self, values: Values, last: int) -> np.ndarray:
        return VAGUE * np.eye(4 + (self.name == "old_age_step"))


@dataclass(frozen=True)
class Trend:
    """Each age has its level, then follows a random walk with drift. Nearby ages move alike.

    A year of birth has a lasting effect. Nothing reverts to a mean, so forecasts keep their
    trend and their intervals keep widening.
    """

    history: History

    @cached_property
    def _shape(self) -> np.ndarray:
        return self.history.sampling_variance()

    def _cohorts(self, last: int) -> np.ndarray:
        ages = self.history.ages
        return np.arange(self.history.years[0] - ages[-1], last - ages[0] + 1)

    def starts(self) -> list[Values]:
        in_time = {"walk": 0.015, "drift": 0.01, "passing": 0.01}
        in_age = {"age_length": 15.0, "common": 0.5, "tilt": 1.0}
        return [in_time | in_age | {"cohort": 0.01, "noise": 1.0}]

    def by_age(self, values: Values) -> np.ndarray:
        """Matérn 3/2, and a part common to all ages. 50 more years of age scale it by `tilt`."""
        ages = self.history.ages
        distance = np.abs(np.subtract.outer(ages, ages)) * np.sqrt(3) / values["age_length"]
        correlation = ((1 + distance) * np.exp(-distance) + values["common"]) / (
            1 + values["common"]
        )
        size = values["tilt"] ** ((ages - 60) / 50)
        return correlation * np.outer(size, size)

    def by_year(self, values: Values, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        rows, columns = rows - self.history.years[0], columns - self.history.years[0]
        return (
            (_LEAST_WALK**2 + values["walk"] ** 2) * np.minimum.outer(rows, columns)
            + values["drift"] ** 2 * np.outer(rows, columns)
            + values["passing"] ** 2 * np.equal.outer(rows, columns)
        )

    def noise(self, values: Values) -> np.ndarray:
        return values["noise"] ** 2 * self._shape

    def terms(self, years: np.ndarray, last: int) -> np.ndarray:
        age, year = np.meshgrid(self.history.ages, years, indexing="ij")
        levels = np.equal.outer(self.history.ages, age)
        cohorts = np.equal.outer(self._cohorts(last), year - age)
        return np.concatenate([levels, [(year - self.history.years[0]) / 100], cohorts])

    def precision(self, values: Values, last: int) -> np.ndarray:
        count = len(self._cohorts(last))
        steps = np.eye(count) - _COHORT_MEMORY * np.eye(count, k=-1)
        steps[0, 0] = np.sqrt(1 - _COHORT_MEMORY**2)
        vague = VAGUE * np.eye(len(self.history.ages) + 1)
        return block_diag(vague, steps.T @ steps / values["cohort"] ** 2)
