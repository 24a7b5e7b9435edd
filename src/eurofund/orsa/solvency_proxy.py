"""A proxy of the whole standard formula, which the business plan and monitoring share.

Every figure that the engine gives for a fund, central and under each shock, is regressed on the
same terms (Vedani 2016, sections 1.2.2 and 2.2.2). The SCR, the risk margin, tax and the limits on
own funds then follow by the closing's own arithmetic, so their maxima and floors are exact.
"""

import dataclasses
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from eurofund.orsa.figures import shocks_of, surplus
from eurofund.orsa.regression import Polynomial, fit_polynomial

_SMALL_LOSS = 0.1  # of the largest: such a shock has no say in the choice of terms
_POINTS_PER_TERM = 2  # at least
_WIDEST = 3.0  # standard deviations: beyond, a state enters in a straight line only
_PENALTIES = (0.001, 0.03, 0.3, 3.0, 10.0)  # on the squared coefficients
_LINEAR_PENALTY = 0.01  # of that


def standardised(states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each column's centre and scale. One that never moves has a scale of 1 or more."""
    centre, scale = states.mean(axis=0), states.std(axis=0)
    return centre, np.where(scale > 1e-9 * np.abs(centre), scale, np.abs(centre) + 1)


def _targets(figures: pd.DataFrame) -> np.ndarray:
    """[point, target]: central own funds, then the larger losses from the largest down."""
    losses = pd.DataFrame({shock: surplus(figures, shock) for shock in shocks_of(figures)})
    sizes = losses.abs().mean().sort_values(ascending=False, kind="stable")
    return np.column_stack(
        [surplus(figures), losses[sizes.index[sizes >= _SMALL_LOSS * sizes.max()]]]
    )


def _shared_terms(fits: list[Polynomial], most: int) -> Polynomial:
    """Each fit's first choice, then each one's second, and so on."""
    ranked = sorted(
        (rank, order, tuple(powers))
        for order, fit in enumerate(fits)
        for rank, powers in enumerate(fit.powers)
    )
    powers = np.array(list(dict.fromkeys(each[2] for each in ranked))[:most])
    return dataclasses.replace(fits[0], powers=powers, coefficients=np.zeros(len(powers)))


def _ridge(columns: np.ndarray, linear: int, targets: np.ndarray) -> np.ndarray:
    """The matrix from values to coefficients, at the penalty that best predicts points left out.

    The first column is the constant, and the last ones are `linear`.
    """
    shares = np.repeat([0.0, 1.0, _LINEAR_PENALTY], [1, columns.shape[1] - 1 - linear, linear])
    gram = columns.T @ columns
    solvers = [np.linalg.solve(gram + np.diag(each * shares), columns.T) for each in _PENALTIES]

    def left_out(solver: np.ndarray) -> float:
        leverage = np.minimum((columns * solver.T).sum(axis=1), 1 - 1e-9)
        return float((((targets - columns @ (solver @ targets)).T / (1 - leverage)) ** 2).sum())

    return min(solvers, key=left_out)


@dataclass(frozen=True, eq=False)
class SolvencyProxy:
    """Call it on states by [point, state], for the engine's figures."""

    centre: np.ndarray  # [state]
    scale: np.ndarray  # [state]
    polynomial: Polynomial  # for its terms alone
    coefficients: np.ndarray  # [term, then state; figure]
    figures: list[str]

    def _columns(self, states: np.ndarray) -> np.ndarray:
        """A state that is seldom off zero, such as a tax loss, would make its powers run away."""
        scores = (states - self.centre) / self.scale
        return np.hstack([self.polynomial.terms(scores.clip(-_WIDEST, _WIDEST)), scores])

    @classmethod
    def fit(
        cls,
        states: np.ndarray,
        figures: pd.DataFrame,
        degree: int,
        weights: np.ndarray | None = None,
    ) -> Self:
        """On the terms that central own funds or any of the larger losses would choose alone."""
        (centre, scale), targets = standardised(states), _targets(figures)
        scores = ((states - centre) / scale).round(9).clip(-_WIDEST, _WIDEST)
        fits = [fit_polynomial(scores, each, degree=degree, weights=weights) for each in targets.T]
        polynomial = _shared_terms(fits, max(len(states) // _POINTS_PER_TERM, 1))
        blank = cls(centre, scale, polynomial, np.zeros(0), list(figures))
        root = np.sqrt(np.ones(len(states)) if weights is None else weights / weights.mean())[
            :, None
        ]
        solver = _ridge(root * blank._columns(states), len(centre), root * targets)
        return dataclasses.replace(blank, coefficients=solver @ (root * figures.to_numpy()))

    def __call__(self, states: np.ndarray) -> pd.DataFrame:
        return pd.DataFrame(self._columns(states) @ self.coefficients, columns=self.figures)

    def to_json(self) -> dict[str, Any]:
        arrays = {
            name: getattr(self, name).tolist() for name in ("centre", "scale", "coefficients")
        }
        return arrays | {"polynomial": self.polynomial.to_json(), "figures": self.figures}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        centre, scale, coefficients = (
            np.array(stored[k]) for k in ("centre", "scale", "coefficients")
        )
        polynomial = Polynomial.from_json(stored["polynomial"])
        return cls(centre, scale, polynomial, coefficients, stored["figures"])
