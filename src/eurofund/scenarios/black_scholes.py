"""Black-Scholes equity, with one volatility for each year."""

from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np
import pandas as pd

from eurofund.scenarios.interfaces import Bounds, RateRisk

_YEARS_AVERAGED = 3  # of the last quoted ones, to give the volatility beyond the quotes


def lognormal_martingale(volatility: np.ndarray | float, normals: np.ndarray) -> np.ndarray:
    """[scenario, year], from 1 at year 0."""
    steps = volatility * normals - np.square(volatility) / 2
    return np.exp(np.pad(steps.cumsum(axis=1), ((0, 0), (1, 0))))


@dataclass(frozen=True)
class BlackScholes:
    volatilities: tuple[float, ...]  # by year, net of the rates' share; the last holds from then on

    BOUNDS: ClassVar[Bounds] = {"volatilities": (0.0, np.inf)}
    PRICING_ERROR: ClassVar[float] = 0.0

    @classmethod
    def basket(cls, quotes: pd.DataFrame) -> pd.DataFrame:
        """The at-the-money volatility of each maturity, interpolated where it is not quoted."""
        rows = [
            (maturity, 1.0, np.interp(1.0, smile["moneyness"], smile["implied_vol"]))
            for maturity, smile in quotes.sort_values("moneyness").groupby("maturity")
        ]
        return pd.DataFrame(rows, columns=["maturity", "moneyness", "implied_vol"])

    @classmethod
    def fit(cls, basket: pd.DataFrame, rates: RateRisk, correlation: float) -> Self:
        """Year by year, match the quoted total variance, of which rates make a part."""
        maturity, vol = basket["maturity"].to_numpy(), basket["implied_vol"].to_numpy()
        years = np.arange(1, np.ceil(maturity[-1]) + 1)
        quoted = np.interp(years, [0, *maturity], [0, *(vol**2 * maturity)])
        targets = np.where(years > maturity[-1], vol[-1] ** 2 * years, quoted)
        fitted = np.zeros(len(years))
        for year, target in enumerate(targets):
            shared = correlation * rates.covariance[year, : len(years)]
            missing = target - rates.variance[year] - fitted @ (fitted + 2 * shared)
            if missing > 0:
                fitted[year] = np.sqrt(shared[year] ** 2 + missing) - shared[year]
        later = np.sqrt(np.mean(fitted[-_YEARS_AVERAGED:] ** 2))
        return cls((*fitted.tolist(), float(later)))

    def dimensions(self) -> int:
        return 1

    def scaled(self, factor: float) -> Self:
        return type(self)(tuple(factor * each for each in self.volatilities))

    def _by_year(self, horizon: int) -> np.ndarray:
        return np.take(self.volatilities, np.arange(horizon), mode="clip")

    def implied_vols(
        self, options: pd.DataFrame, rates: RateRisk, correlation: float
    ) -> np.ndarray:
        own = self._by_year(len(rates.variance))
        total = np.cumsum(own**2) + rates.variance + 2 * correlation * rates.covariance @ own
        maturity = options["maturity"].to_numpy(float)
        return np.sqrt(np.interp(maturity, np.arange(len(own) + 1), [0, *total]) / maturity)

    def simulate(self, normals: np.ndarray) -> np.ndarray:
        return lognormal_martingale(self._by_year(normals.shape[1]), normals[:, :, 0])
