"""Lee and Carter (1992), fitted to Poisson deaths; and its correction by a random forest."""

import dataclasses
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from eurofund.mortality.history import History
from eurofund.mortality.surface import Surface

_SWEEPS = 500
_SETTLED = 1e-9  # change of the log rates in one sweep
_TREES = 100
_SMALLEST_LEAF = 5  # cells


def _residual_variance(history: History, fitted: np.ndarray) -> np.ndarray:
    """[age]. Never below the sampling variance, which a close fit would hide."""
    squares = np.nansum((history.log_rates - fitted) ** 2, axis=1)
    freedom = np.maximum(history.observed.sum(axis=1) - 2, 1)
    return np.maximum(squares / freedom, history.sampling_variance())


@dataclass(frozen=True, eq=False)
class LeeCarter:
    """log rate = level[age] + slope[age] × index[year]; the index is a random walk with drift."""

    history: History
    level: np.ndarray
    slope: np.ndarray  # adds up to 1
    index: np.ndarray  # adds up to 0

    @classmethod
    def fit(cls, history: History) -> Self:
        """By Newton's method on each set of parameters in turn."""
        deaths, exposure = history.deaths, history.exposure
        level = np.log((deaths.sum(axis=1) + 0.5) / (exposure.sum(axis=1) + 0.5))
        slope, index = np.full(len(level), 1 / len(level)), np.zeros(len(history.years))

        def expected() -> np.ndarray:
            return exposure * np.exp(level[:, None] + np.outer(slope, index))

        for _ in range(_SWEEPS):
            before = level[:, None] + np.outer(slope, index)
            mean = expected()
            index += slope @ (deaths - mean) / (slope**2 @ mean + 1e-12)
            mean = expected()
            # The added ones shorten the steps at ages with hardly a death; they leave the optimum.
            slope += (deaths - mean) @ index / ((mean + 1) @ index**2 + 1e-12)
            mean = expected()
            level += (deaths - mean).sum(axis=1) / (mean + 1).sum(axis=1)
            if np.abs(level[:, None] + np.outer(slope, index) - before).max() < _SETTLED:
                break
        centre, total = index.mean(), slope.sum()
        return cls(history, level + slope * centre, slope / total, (index - centre) * total)

    def surface(self, years: np.ndarray) -> Surface:
        """Its law allows for the errors in the estimated index and drift."""
        history, steps = self.history, np.diff(self.index)
        ahead = np.maximum(years - history.years[-1], 0)
        nearest = np.minimum(years, history.years[-1]) - history.years[0]
        fitted = self.level[:, None] + np.outer(self.slope, self.index)
        noise = _residual_variance(history, fitted)
        errors = 1 / np.maximum((self.slope**2 / noise) @ history.observed, 1e-12)
        walk = np.minimum.outer(ahead, ahead) + np.outer(ahead, ahead) / len(steps)
        process = steps.var(ddof=1) * walk + np.equal.outer(nearest, nearest) * errors[nearest]
        return Surface(
            ages=history.ages,
            years=years,
            mean=fitted[:, nearest] + np.outer(self.slope, steps.mean() * ahead),
            directions=self.slope[:, None],
            processes=process[None],
            factors=np.zeros((0, len(history.ages), len(years))),
            noise=noise,
        )


def _features(ages: np.ndarray, years: np.ndarray) -> np.ndarray:
    """[age, year, feature]: age, year and year of birth."""
    age, year = np.meshgrid(ages, years, indexing="ij")
    return np.stack([age, year, year - age], axis=-1)


@dataclass(frozen=True, eq=False)
class LeeCarterForest:
    """Lee-Carter's rates, times a forest's estimate of actual over expected deaths.

    As in Levantesi and Pizzorusso (2019).
    """

    base: LeeCarter
    forest: Any
    noise: np.ndarray

    @classmethod
    def fit(cls, history: History, random: np.random.Generator) -> Self:
        from sklearn.ensemble import RandomForestRegressor  # slow to import

        base, seen = LeeCarter.fit(history), history.observed
        fitted = base.surface(history.years).mean
        forest = RandomForestRegressor(
            _TREES,
            min_samples_leaf=_SMALLEST_LEAF,
            oob_score=True,
            random_state=int(random.integers(2**32)),
        )
        forest.fit(
            _features(history.ages, history.years)[seen],
            np.exp(history.log_rates - fitted)[seen],
        )
        fitted[seen] += np.log(forest.oob_prediction_)
        return cls(base, forest, _residual_variance(history, fitted))

    def surface(self, years: np.ndarray) -> Surface:
        plain = self.base.surface(years)
        ratios = self.forest.predict(_features(plain.ages, years).reshape(-1, 3))
        mean = plain.mean + np.log(ratios).reshape(plain.mean.shape)
        return dataclasses.replace(plain, mean=mean, noise=self.noise)
