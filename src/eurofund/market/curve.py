"""A discount curve."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

LAST_MATURITY = 150  # years, as EIOPA publishes


@dataclass(frozen=True, eq=False)
class Curve:
    """Annually compounded spot rates at 1, 2, 3... years.

    Forward rates are constant within each year, and the last one holds for ever.
    """

    spots: np.ndarray

    @classmethod
    def flat(cls, rate: float) -> Self:
        return cls(np.full(LAST_MATURITY, float(rate)))

    @classmethod
    def from_prices(cls, prices: np.ndarray) -> Self:
        """From zero-coupon prices at 1, 2, 3... years."""
        return cls(prices ** (-1 / np.arange(1, len(prices) + 1)) - 1)

    def discount(self, maturity: ArrayLike) -> np.ndarray:
        """Value today of one euro paid at each maturity, in years."""
        maturity = np.asarray(maturity, dtype=float)
        years = np.arange(len(self.spots) + 1)
        logs = np.concatenate([[0.0], -years[1:] * np.log1p(self.spots)])
        beyond = np.maximum(maturity - years[-1], 0) * (logs[-1] - logs[-2])
        return np.exp(np.interp(maturity, years, logs) + beyond)

    def spot(self, maturity: ArrayLike) -> np.ndarray:
        return self.discount(maturity) ** (-1 / np.asarray(maturity, dtype=float)) - 1

    def shifted(self, change: float | np.ndarray) -> Self:
        """The curve with `change` added to its spot rates."""
        return type(self)(self.spots + change)

    def forward(self, years: int) -> Self:
        """The curve that this one implies in `years` years."""
        prices = self.discount(np.arange(years, years + len(self.spots) + 1))
        return self.from_prices(prices[1:] / prices[0])
