"""What a rate model and an equity model must offer, so that any two pair up.

A model is a frozen dataclass of plain numbers and tuples, which is how it is stored.
The two are linked by the *rate shock*: each year's standardised fall in the deflated price of
a ten-year zero-coupon bond.
"""

from dataclasses import dataclass
from typing import ClassVar, Protocol, Self

import numpy as np
import pandas as pd

from eurofund.market.curve import Curve
from eurofund.market.swaptions import Swaptions
from eurofund.parameters.market import CalibrationSettings

SHOCK_MATURITY = 10

Bounds = dict[str, tuple[float, float]]


@dataclass(frozen=True)
class RateRisk:
    """What stochastic rates add to the variance of a total-return index."""

    variance: np.ndarray  # [year]: of the log cash account at the end of that year
    covariance: np.ndarray  # [year, shock's year]: of that log with each rate shock


class RateModel(Protocol):
    BOUNDS: ClassVar[Bounds]  # of the fitted parameters
    PRICING_ERROR: ClassVar[float]  # relative, of its formulas against its paths; 0 if exact
    FEWEST_QUOTES: ClassVar[int]

    @classmethod
    def fit(
        cls, curve: Curve, basket: pd.DataFrame, smile: pd.DataFrame, settings: CalibrationSettings
    ) -> Self:
        """`smile` has further strikes, for a model that can follow them."""
        ...

    def dimensions(self) -> int:
        """Independent normal numbers per year. The first is the rate shock."""
        ...

    def scaled(self, factor: float) -> Self:
        """With its volatilities multiplied by `factor`."""
        ...

    def swaption_prices(self, swaptions: Swaptions) -> np.ndarray:
        """Payer prices, paid at expiry."""
        ...

    def rate_risk(self, curve: Curve, horizon: int) -> RateRisk: ...

    def simulate(
        self, curve: Curve, normals: np.ndarray, longest_rate: int
    ) -> tuple[np.ndarray, np.ndarray]:
        """Deflators and zero-coupon prices, from normals by [scenario, year, dimension]."""
        ...


class EquityModel(Protocol):
    BOUNDS: ClassVar[Bounds]
    PRICING_ERROR: ClassVar[float]

    @classmethod
    def basket(cls, quotes: pd.DataFrame) -> pd.DataFrame:
        """The quotes that the model is fitted to."""
        ...

    @classmethod
    def fit(cls, basket: pd.DataFrame, rates: RateRisk, correlation: float) -> Self: ...

    def dimensions(self) -> int:
        """Normal numbers per year. The first is correlated with the other markets."""
        ...

    def scaled(self, factor: float) -> Self: ...

    def implied_vols(
        self, options: pd.DataFrame, rates: RateRisk, correlation: float
    ) -> np.ndarray: ...

    def simulate(self, normals: np.ndarray) -> np.ndarray:
        """[scenario, year]: the deflated total-return index, a martingale from 1."""
        ...
