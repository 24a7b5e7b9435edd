"""Guesses at how bad a scenario is, made before valuing it.

The first four are Vedani's (2016, chapter 4). His forward value misses the time value of the
guarantees, which grows as rates fall: `corrected_forward` adds an estimate of it. `proxy` is the
least-squares Monte Carlo value.

The norms are taken of *pure* factors: independent ones, from which the correlated ones derive by
Cholesky's factorisation.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from scipy.special import ndtri

from eurofund.orsa.nested.one_year import OneYear
from eurofund.scenarios.real_world import FACTORS, RealWorldModel

SHOCKED_VALUATIONS = 2 * len(FACTORS) + 1


def pure_factors(model: RealWorldModel, factors: np.ndarray) -> np.ndarray:
    return np.linalg.solve(np.linalg.cholesky(model.correlations), factors.T).T


@dataclass(frozen=True)
class Sensitivities:
    """What is lost when one pure factor falls, or rises, by `size` standard deviations."""

    size: float
    value: np.ndarray  # [down or up, factor]
    time_value: np.ndarray  # the part of that loss which the forward value misses

    @classmethod
    def of(cls, year: OneYear, confidence: float) -> Self:
        """From shocks as rare as the quantile."""
        size, each = float(ndtri(confidence)), np.eye(len(FACTORS))
        shocks = size * np.vstack([np.zeros(len(each)), -each, each])
        found = year.values(year.model.correlate(shocks))[["net_asset_value", "forward_value"]]
        value, forward = (found.iloc[0] - found.iloc[1:]).to_numpy().T.reshape(2, 2, -1)
        return cls(size, value, value - forward)

    def deviation(self) -> float:
        """Roughly, of the value in a year."""
        return float(np.sqrt((self.value**2).sum() / 2) / self.size)

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame({"factor": FACTORS, "down": self.value[0], "up": self.value[1]})


def adversities(
    pure: np.ndarray, sensitivities: Sensitivities, forward_values: np.ndarray
) -> dict[str, np.ndarray]:
    """By ordering, a score for each scenario: the higher, the worse it is thought to be."""
    shocks, losses = pure / sensitivities.size, sensitivities.value
    on_its_side = np.maximum(np.where(pure < 0, *losses), 0)  # a gain counts for nothing
    down, up = sensitivities.time_value
    missed = shocks @ (up - down) / 2 + shocks**2 @ (up + down) / 2  # a parabola in each factor
    return {
        "standard_norm": np.linalg.norm(pure, axis=1),
        "sensitivity_norm": np.linalg.norm(np.abs(losses).mean(axis=0) * shocks, axis=1),
        "asymmetric_norm": np.linalg.norm(on_its_side * shocks, axis=1),
        "forward_value": -forward_values,
        "corrected_forward": missed - forward_values,
    }


def ranks(scores: np.ndarray) -> np.ndarray:
    """From 1, for the highest."""
    return np.argsort(np.argsort(-scores, kind="stable")) + 1
