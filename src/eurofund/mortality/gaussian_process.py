"""Gaussian-process regression of log death rates, after Ludkovski, Risk and Zail (2018)."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self, get_args

import numpy as np
from scipy.optimize import minimize

from eurofund.errors import InputError
from eurofund.mortality.history import History
from eurofund.mortality.kronecker import Posterior, Prior
from eurofund.mortality.surface import Surface
from eurofund.mortality.variants import Smooth, Trend, Values, Variant
from eurofund.parameters import ifrs17

VARIANTS: tuple[str, ...] = get_args(ifrs17.Variant)
_RANGE = (-6.0, 4.0)  # of a hyperparameter's logarithm, around its start
_STEP = 1e-7


def _variant(history: History, name: str) -> Variant:
    if name not in VARIANTS:
        raise InputError(f"There is no variant {name!r}. Use one of: {', '.join(VARIANTS)}.")
    return Trend(history) if name == "trend" else Smooth(history, name)


def _prior(variant: Variant, values: Values, years: np.ndarray, last: int) -> Prior:
    return Prior(
        variant.by_age(values),
        variant.by_year(values, years, years),
        variant.noise(values),
        variant.precision(values, last),
    )


class Likelihood:
    """A variant's marginal likelihood on a history."""

    def __init__(self, history: History, name: str) -> None:
        self.variant, self._years = _variant(history, name), history.years
        self._terms = self.variant.terms(self._years, self._years[-1])
        self._rates = history.log_rates

    def __call__(self, values: Values) -> tuple[float, np.ndarray]:
        """Its logarithm, and the gradient with respect to the logarithms of `values`."""

        def prior(**changes: float) -> Prior:
            return _prior(self.variant, {**values, **changes}, self._years, self._years[-1])

        here = prior()
        posterior = Posterior(here, self._terms, self._rates)
        slopes = posterior.gradient()

        def change(moved: Prior) -> float:
            return sum(
                np.vdot(a - b, slope) for a, b, slope in zip(moved, here, slopes, strict=True)
            )

        changes = [change(prior(**{name: value * (1 + _STEP)})) for name, value in values.items()]
        return posterior.log_likelihood, np.array(changes) / _STEP

    def peak(self, start: Values) -> tuple[float, Values]:
        scale = self._rates.size / 20  # so that the first step is short

        def at(moves: np.ndarray) -> Values:
            return {name: float(start[name] * np.exp(moves[i])) for i, name in enumerate(start)}

        def loss(moves: np.ndarray) -> tuple[float, np.ndarray]:
            value, gradient = self(at(moves))
            return -value / scale, -gradient / scale

        bounds, options = [_RANGE] * len(start), {"ftol": 1e-7, "maxiter": 100}
        found = minimize(loss, np.zeros(len(start)), jac=True, bounds=bounds, options=options)
        return -found.fun * scale, at(found.x)


@dataclass(frozen=True, eq=False)
class GaussianProcess:
    history: History
    variant: str
    hyperparameters: Values

    @classmethod
    def fit(cls, history: History, variant: str = "trend") -> Self:
        """The hyperparameters maximise the marginal likelihood."""
        likelihood = Likelihood(history, variant)
        peaks = [likelihood.peak(start) for start in likelihood.variant.starts()]
        return cls(history, variant, max(peaks, key=lambda peak: peak[0])[1])

    @cached_property
    def _form(self) -> Variant:
        return _variant(self.history, self.variant)

    def _posterior(self, last: int) -> Posterior:
        known = self.history.years
        prior = _prior(self._form, self.hyperparameters, known, last)
        return Posterior(prior, self._form.terms(known, last), self.history.log_rates)

    @property
    def log_likelihood(self) -> float:
        return self._posterior(self.history.years[-1]).log_likelihood

    def surface(self, years: np.ndarray) -> Surface:
        form, values, known = self._form, self.hyperparameters, self.history.years
        last = max(known[-1], years.max())
        parts = self._posterior(last).predict(
            form.terms(years, last),
            form.by_year(values, years, known),
            form.by_year(values, years, years),
        )
        return Surface(self.history.ages, years, *parts, form.noise(values))
