"""Exact Gaussian-process regression on a grid of ages and years.

The covariance is `by_age ⊗ by_year`, plus noise by age, plus a linear model. Two small
eigendecompositions make the first two diagonal, and Woodbury's identity adds the third. A cell with
no data gets a free coefficient of its own, which takes it out of the fit exactly.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_solve, solve_triangular


class Prior(NamedTuple):
    by_age: np.ndarray  # [age, age]
    by_year: np.ndarray  # [year, year]
    noise: np.ndarray  # [age]: variances
    precision: np.ndarray  # [term, term]: of the linear model's coefficients, whose mean is zero


class Posterior:
    """Given `values` by [age, year], NaN where missing, and the `terms` by [term, age, year]."""

    def __init__(self, prior: Prior, terms: np.ndarray, values: np.ndarray) -> None:
        self._prior, self._scale = prior, np.sqrt(prior.noise)[:, None]
        ages, self._age_axes = np.linalg.eigh(prior.by_age / self._scale / self._scale.T)
        years, self._year_axes = np.linalg.eigh(prior.by_year)
        self._ages, self._years = np.maximum(ages, 0.0), np.maximum(years, 0.0)
        self._spectrum = np.outer(self._ages, self._years) + 1
        self._whitening = self._age_axes / self._scale

        age, year = np.nonzero(np.isnan(values))
        gaps = self._whitening[age, :, None] * self._year_axes[year, None, :]
        design = np.concatenate([self._rotated(terms), gaps]).reshape(-1, values.size)
        data = self._rotated(np.nan_to_num(values)[None]).ravel()
        self._weighted = design / self._spectrum.ravel()
        information = self._weighted @ design.T
        information[: len(terms), : len(terms)] += prior.precision
        self._root = np.linalg.cholesky(information)
        self._coefficients = cho_solve((self._root, True), self._weighted @ data)
        residuals = data - self._coefficients @ design
        self._weights = residuals.reshape(values.shape) / self._spectrum

        self.coefficients = self._coefficients[: len(terms)]
        self.log_likelihood = -0.5 * float(
            residuals @ self._weights.ravel()
            + self.coefficients @ prior.precision @ self.coefficients
            + np.log(self._spectrum).sum()
            + len(years) * np.log(prior.noise).sum()
            + 2 * np.log(np.diag(self._root)).sum()
            - np.linalg.slogdet(prior.precision)[1]
            + (values.size - len(age)) * np.log(2 * np.pi)
        )

    def _rotated(self, grids: np.ndarray) -> np.ndarray:
        return self._whitening.T @ (grids @ self._year_axes)

    def _inverse_root(self) -> np.ndarray:
        return solve_triangular(self._root, np.eye(len(self._root)), lower=True)

    def gradient(self) -> Prior:
        """Of the log likelihood, with respect to each element of the prior."""
        inverse_root, inverse = self._inverse_root(), 1 / self._spectrum
        vectors = (inverse_root @ self._weighted).reshape(-1, *inverse.shape)
        vectors = np.concatenate([self._weights[None], vectors]).transpose(1, 0, 2).copy()

        def over_years(weights: np.ndarray) -> np.ndarray:
            flat = (vectors * np.sqrt(weights)).reshape(len(vectors), -1)
            inner = flat @ flat.T - np.diag(inverse @ weights)
            return self._whitening @ inner @ self._whitening.T / 2

        flat = (vectors * np.sqrt(self._ages)[:, None, None]).reshape(-1, len(self._years))
        inner = flat.T @ flat - np.diag(self._ages @ inverse)
        own = inverse_root[:, : len(self.coefficients)]
        moments = np.outer(self.coefficients, self.coefficients) + own.T @ own
        return Prior(
            by_age=over_years(self._years),
            by_year=self._year_axes @ inner @ self._year_axes.T / 2,
            noise=np.diag(over_years(np.ones(len(self._years)))),
            precision=(np.linalg.inv(self._prior.precision) - moments) / 2,
        )

    def predict(
        self, terms: np.ndarray, across: np.ndarray, within: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """The `mean`, `directions`, `processes` and `factors` of a `Surface` at other years.

        `across` is the kernel between those years and the data's, and `within` among them.
        """
        directions, links = self._age_axes * self._scale, across @ self._year_axes
        sizes = self._ages[:, None, None]

        def explained(weights: np.ndarray) -> np.ndarray:
            return (directions * self._ages) @ (weights @ links.T)

        known = (links / self._spectrum[:, None]) @ links.T
        unexplained = -explained(self._weighted.reshape(-1, *self._spectrum.shape))
        unexplained[: len(terms)] += terms
        return (
            explained(self._weights) + np.tensordot(self.coefficients, terms, 1),
            directions,
            sizes * within - sizes**2 * known,
            np.tensordot(self._inverse_root(), unexplained, 1),
        )
