"""Polynomial proxies of risk factors, with their terms chosen by cross-validation.

Terms are products of Hermite polynomials of the standardised factors. They enter one at a time,
the most useful first (Vedani 2016, section 1.2). The selection is made again without each fold
of the points, so that the degree and the number of terms are chosen out of sample.
"""

import dataclasses
import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.polynomial.hermite_e import hermevander

from eurofund.errors import InputError

FOLDS = 8
_POINTS_PER_TERM = 2  # at least
_MOST_CANDIDATES = 2000  # the degree is lowered until there are no more
_INDEPENDENT = 1e-9  # the share of a term's variance that the others must leave unexplained


def _terms(standardised: np.ndarray, powers: np.ndarray) -> np.ndarray:
    """[..., term], from [..., factor]."""
    by_power = hermevander(standardised, int(powers.max(initial=0)))
    terms = np.ones((*standardised.shape[:-1], len(powers)))
    for factor, wanted in enumerate(powers.T):
        used = np.flatnonzero(wanted)
        terms[..., used] *= by_power[..., factor, wanted[used]]
    return terms


@dataclass(frozen=True, eq=False)
class Polynomial:
    """Call it on factors by [..., factor]."""

    centre: np.ndarray  # [factor]
    scale: np.ndarray  # [factor]
    powers: np.ndarray  # [term, factor]; the first term is the constant
    coefficients: np.ndarray  # [term]
    cross_validated_error: float  # root mean square, with the noise of the values fitted

    def terms(self, factors: np.ndarray) -> np.ndarray:
        return _terms((factors - self.centre) / self.scale, self.powers)

    def __call__(self, factors: np.ndarray) -> np.ndarray:
        return self.terms(factors) @ self.coefficients

    def refitted(self, factors: np.ndarray, values: np.ndarray) -> Self:
        """The same terms, fitted to other values. Its error is then unknown."""
        coefficients = np.linalg.lstsq(self.terms(factors), values)[0]
        return dataclasses.replace(self, coefficients=coefficients, cross_validated_error=np.nan)

    def labels(self, names: Sequence[str]) -> list[str]:
        """One per term, such as `equity^2 * rate_level`."""
        return [
            " * ".join(
                name + f"^{power}" * int(power > 1)
                for name, power in zip(names, powers, strict=True)
                if power
            )
            or "constant"
            for powers in self.powers
        ]

    def to_json(self) -> dict[str, Any]:
        stored = {name: np.asarray(value).tolist() for name, value in vars(self).items()}
        return stored | ({"cross_validated_error": None} if self._unvalidated() else {})

    def _unvalidated(self) -> bool:
        return bool(np.isnan(self.cross_validated_error))

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        error = stored["cross_validated_error"]
        centre, scale, powers, coefficients = (
            np.array(stored[name]) for name in ("centre", "scale", "powers", "coefficients")
        )
        return cls(centre, scale, powers, coefficients, np.nan if error is None else error)


@dataclass(frozen=True)
class Selection:
    """The columns of a regression that are worth keeping. The first, a constant, always is."""

    columns: np.ndarray  # in their order of entry
    coefficients: np.ndarray
    cross_validated_error: float


def _forward(gram: np.ndarray, moments: np.ndarray, most: int) -> tuple[list[int], np.ndarray]:
    """Columns in their order of entry, and the coefficients by [step, column that entered]."""
    left, unexplained = moments.copy(), gram.diagonal().copy()
    rows, gains = np.zeros((most, len(gram))), np.zeros(most)
    chosen: list[int] = []
    for step in range(most):  # Cholesky's factorisation, pivoted on the gain in fit
        free = unexplained > _INDEPENDENT * gram.diagonal()
        if not free.any():
            break
        merit = np.where(free, left**2 / np.where(free, unexplained, 1.0), -1.0)
        best = int(np.argmax(merit)) if step else 0
        length = np.sqrt(unexplained[best])
        rows[step] = (gram[best] - rows[:step, best] @ rows[:step]) / length
        gains[step] = left[best] / length
        left -= gains[step] * rows[step]
        unexplained -= rows[step] ** 2
        chosen.append(best)
    count = len(chosen)
    inverse = np.linalg.inv(np.triu(rows[:count, chosen]))
    return chosen, np.cumsum(inverse * gains[:count], axis=1).T


def select_columns(
    columns: np.ndarray,
    values: np.ndarray,
    weights: np.ndarray | None = None,
    *,
    most: int = 80,
    sizes: Sequence[int] | None = None,
    groups: np.ndarray | None = None,
) -> Selection:
    """Forward selection among `columns`, by [point, column], of which the first is constant.

    Each of `sizes` is tried in turn as the number of leading columns that may enter.
    Points of one of the `groups` are left out together.
    """
    if not (np.isfinite(columns).all() and np.isfinite(values).all()):
        raise InputError("A proxy was given a value that is not a number. Leave that point out.")
    count = len(values)
    label = np.arange(count) if groups is None else np.unique(groups, return_inverse=True)[1]
    if count < 2 or not label.any():
        raise InputError("A proxy needs at least two fitting points. Give it more.")
    root = np.ones(count) if weights is None else np.sqrt(weights / weights.mean())
    mean = float(np.average(values, weights=root**2))
    columns, values = columns * root[:, None], (values - mean) * root
    gram, moments = columns.T @ columns, columns.T @ values
    most = max(min(most, count // _POINTS_PER_TERM), 1)
    sizes = sizes or [columns.shape[1]]

    # Not in turn: every eighth point of a Sobol sequence falls in the same eighth of an axis.
    fold = (np.modf(label * np.sqrt(2))[0] * FOLDS).astype(int)
    squares = np.zeros((len(sizes), most))
    for held_out in np.unique(fold):
        inputs, outputs = columns[fold == held_out], values[fold == held_out]
        kept = gram - inputs.T @ inputs, moments - inputs.T @ outputs
        for at, size in enumerate(sizes):
            chosen, steps = _forward(kept[0][:size, :size], kept[1][:size], most)
            errors = ((inputs[:, chosen] @ steps.T - outputs[:, None]) ** 2).sum(axis=0)
            squares[at] += np.pad(errors, (0, most - len(chosen)), mode="edge")
    as_good = squares <= squares.min() * (1 + 1e-6) + 1e-20 * (values @ values)
    at, step = np.argwhere(as_good)[0]  # the simplest
    chosen, _ = _forward(gram[: sizes[at], : sizes[at]], moments[: sizes[at]], step + 1)
    coefficients = np.linalg.lstsq(columns[:, chosen], values)[0]
    coefficients[0] += mean
    return Selection(np.array(chosen), coefficients, float(np.sqrt(squares[at, step] / count)))


def _candidates(varying: np.ndarray, degree: int) -> tuple[np.ndarray, list[int]]:
    """Powers by [term, factor] in order of degree, and how many there are up to each degree."""
    powers = [np.zeros(len(varying), dtype=int)]
    sizes: list[int] = []
    for order in range(1, degree + 1):
        products = list(itertools.combinations_with_replacement(np.flatnonzero(varying), order))
        if sizes and len(powers) + len(products) > _MOST_CANDIDATES:
            break
        powers += [np.bincount(each, minlength=len(varying)) for each in products]
        sizes.append(len(powers))
    return np.array(powers), sizes


def fit_polynomial(
    factors: np.ndarray,
    values: np.ndarray,
    *,
    degree: int = 4,
    most_terms: int = 80,
    weights: np.ndarray | None = None,
    groups: np.ndarray | None = None,
) -> Polynomial:
    """Fit `values` by [point] to `factors` by [point, factor], with terms of at most `degree`.

    Weights are the inverses of the values' variances. A factor that never moves is left out.
    """
    centre, scale = factors.mean(axis=0), factors.std(axis=0)
    varying = ~(scale <= 1e-12 * np.abs(centre))
    scale = np.where(varying, scale, 1.0)
    powers, sizes = _candidates(varying, degree)
    terms = _terms((factors - centre) / scale, powers)
    found = select_columns(terms, values, weights, most=most_terms, sizes=sizes, groups=groups)
    return Polynomial(
        centre, scale, powers[found.columns], found.coefficients, found.cross_validated_error
    )


def errors(predicted: np.ndarray, actual: np.ndarray) -> dict[str, float]:
    """Of a proxy, at points that it was not fitted to, in the unit of the values."""
    gaps = np.ravel(predicted - actual)
    return {
        "bias": float(gaps.mean()),
        "rmse": float(np.sqrt(np.mean(gaps**2))),
        "worst": float(np.abs(gaps).max()),
    }
