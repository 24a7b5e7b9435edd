"""Four guesses at how bad a scenario is, made before valuing it (Vedani 2016, chapter 4).

The norms are taken of *pure* factors: independent ones, from which the correlated ones derive by
Cholesky's factorisation.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import ndtri

from eurofund.orsa.nested.one_year import OneYear
from eurofund.scenarios.real_world import FACTORS, RealWorldModel

ORDERINGS = ("standard_norm", "sensitivity_norm", "asymmetric_norm", "forward_value")


def pure_factors(model: RealWorldModel, factors: np.ndarray) -> np.ndarray:
    return np.linalg.solve(np.linalg.cholesky(model.correlations), factors.T).T


@dataclass(frozen=True)
class Sensitivities:
    """The value lost when one pure factor falls, or rises, per standard deviation."""

    down: np.ndarray  # [factor]
    up: np.ndarray

    VALUATIONS = 2 * len(FACTORS) + 1

    @classmethod
    def of(cls, year: OneYear, confidence: float) -> Self:
        """From shocks as rare as the quantile."""
        size, each = ndtri(confidence), np.eye(len(FACTORS))
        shocks = size * np.vstack([np.zeros(len(each)), -each, each])
        values = year.values(year.model.correlate(shocks))["net_asset_value"].to_numpy()
        return cls(*np.split((values[0] - values[1:]) / size, 2))

    def deviation(self) -> float:
        """Roughly, of the value in a year."""
        return float(np.sqrt((self.down**2 + self.up**2).sum() / 2))


def adversities(
    pure: np.ndarray, sensitivities: Sensitivities, forward_values: np.ndarray
) -> dict[str, np.ndarray]:
    """By ordering, a score for each scenario: the higher, the worse it is thought to be."""
    down, up = sensitivities.down, sensitivities.up
    either_way = (np.abs(down) + np.abs(up)) / 2
    on_its_side = np.maximum(np.where(pure < 0, down, up), 0)  # a gain counts for nothing
    norms = [np.linalg.norm(weights * pure, axis=1) for weights in (1, either_way, on_its_side)]
    return dict(zip(ORDERINGS, [*norms, -forward_values], strict=True))


def ranks(scores: np.ndarray) -> np.ndarray:
    """From 1, for the highest."""
    return np.argsort(np.argsort(-scores, kind="stable")) + 1
