"""A few columns whose sum, with positive weights, comes nearest to a target.

Greedy selection with exchanges. The effect of every possible addition or exchange on the
least-squares fit follows from one QR factorisation.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy.optimize import nnls

_EXCHANGES = 8  # at most, after each addition
_MOVES_TRIED = 256  # the best ones, for weights that stay positive
_LEAST_GAIN = 0.99  # an exchange must take the squared error below this share
_INDEPENDENT = 1e-22  # squared length of the part of a unit column that the others lack


def positive_weights(columns: np.ndarray, target: np.ndarray) -> np.ndarray:
    """Non-negative least squares, with no limit on the number of columns kept."""
    return nnls(columns, target, maxiter=50 * sum(columns.shape))[0]


@dataclass(frozen=True, eq=False)
class Subset:
    columns: np.ndarray  # [feature, candidate], each of length one
    target: np.ndarray
    chosen: np.ndarray
    weights: np.ndarray

    @classmethod
    def fitted(cls, columns: np.ndarray, target: np.ndarray, among: np.ndarray) -> Self:
        weights = positive_weights(columns[:, among], target)
        return cls(columns, target, among[weights > 0], weights[weights > 0])

    @cached_property
    def error(self) -> float:
        return float(np.linalg.norm(self.target - self.columns[:, self.chosen] @ self.weights))

    @cached_property
    def _geometry(self) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """Each candidate's regression on the chosen columns: its slopes, and what it leaves, as a
        squared length and as a product with the residual. Then the inverse of the Gram matrix."""
        q, r = np.linalg.qr(self.columns[:, self.chosen])
        inverse, inside = np.linalg.inv(r), q.T @ self.columns
        outside = self.columns - q @ inside
        residual = self.target - q @ (q.T @ self.target)
        lengths = np.einsum("fc,fc->c", outside, outside)
        return inverse @ inside, lengths, residual @ outside, inverse @ inverse.T

    def _with(self, chosen: np.ndarray) -> Self:
        return self.fitted(self.columns, self.target, chosen)

    def grown(self) -> Self:
        """With the column that helps most. If no weights stay positive, some columns leave."""
        slopes, lengths, products, _ = self._geometry
        entering = np.where(lengths > _INDEPENDENT, products / np.maximum(lengths, 1e-300), 0.0)
        entering[self.chosen] = 0.0
        gains = np.maximum(entering, 0.0) * products
        positive = (self.weights[:, None] > slopes * entering).all(axis=0) & (gains > 0)
        best = np.argmax(gains * positive if positive.any() else gains)
        return self._with(np.append(self.chosen, best)) if gains[best] > 0 else self

    def _exchanged(self) -> Self:
        slopes, lengths, products, inverse_gram = self._geometry
        own = np.diag(inverse_gram)[:, None]
        freed = self.weights[:, None] / own
        # By [leaving, entering]: the same lengths and products, once a chosen column has left.
        lengths, products = lengths + slopes**2 / own, products + freed * slopes
        entering = products / np.maximum(lengths, 1e-300)
        gains = np.where(entering > 0, entering * products - freed * self.weights[:, None], 0.0)
        gains[:, self.chosen] = 0.0
        order = np.argsort(-gains, axis=None, kind="stable")[:_MOVES_TRIED]
        out, into = np.unravel_index(order, gains.shape)
        weights = self.weights[:, None] - slopes[:, into] * entering[out, into]
        moves = np.arange(len(out))
        weights -= inverse_gram[:, out] * weights[out, moves] / own[out, 0]
        weights[out, moves] = 1.0
        good = (weights > 0).all(axis=0) & (gains[out, into] > (1 - _LEAST_GAIN) * self.error**2)
        if not good.any():
            return self
        chosen = self.chosen.copy()
        chosen[out[good.argmax()]] = into[good.argmax()]
        return self._with(chosen)

    def improved(self) -> Self:
        """After exchanging one column for another, for as long as that helps."""
        best = self
        for _ in range(_EXCHANGES):
            trial = best._exchanged()
            if not trial.error < best.error:
                break
            best = trial
        return best
