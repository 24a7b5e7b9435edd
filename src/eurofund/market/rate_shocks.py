"""The standard formula's interest-rate shocks (Regulation (EU) 2015/35, Art. 166 and 167)."""

import dataclasses
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from eurofund.market.curve import LAST_MATURITY, Curve
from eurofund.market.extrapolation import Extrapolation

_YEARS = np.arange(1, LAST_MATURITY + 1)


def _by_maturity(percents: str, last: int, at_last: float) -> np.ndarray:
    """Given from one year on; then in a straight line to `at_last` % at `last` years."""
    given = [float(each) for each in percents.split()]
    return np.interp(_YEARS, [*range(1, len(given) + 1), last], [*given, at_last]) / 100


# Until 2027: relative shocks.
_UP = _by_maturity("70 70 64 59 55 52 49 47 44 42 39 37 35 34 33 31 30 29 27 26", 90, 20)
_DOWN = _by_maturity("75 65 56 50 46 42 39 36 33 31 30 29 28 28 27 28 28 28 29 29", 90, 20)
_LEAST_RISE = 0.01

# From 2027, as amended by Regulation (EU) 2026/269: relative shocks, shifts, and a floor.
_RELATIVE_UP = _by_maturity(
    """61 53 49 46 45 41 37 34 32 30  30 30 30 29 28 28 27 26 26 25  25 24 24 23 22 22 21 21 20 20
       20 20 20 20 20 20 21 21 21 21  21 21 21 21 21 21 21 21 21 21""",
    90,
    20,
)
_RELATIVE_DOWN = _by_maturity(
    """58 51 44 40 40 38 37 38 39 40  41 42 43 44 45 47 48 49 49 50  49 50 51 51 52 52 53 53 53 53
       53 53 54 54 54 54 55 55 56 57  57 58 59 61 62 62 63 64 64 65""",
    90,
    20,
)
_SHIFT_UP = _by_maturity(
    """2.14 1.86 1.72 1.61 1.58 1.44 1.30 1.19 1.12 1.05
       1.05 1.05 1.05 1.02 0.98 0.98 0.95 0.91 0.91 0.88
       0.87 0.85 0.82 0.80 0.78 0.76 0.74 0.72 0.70 0.69
       0.70 0.71 0.71 0.71 0.71 0.72 0.72 0.72 0.73 0.73
       0.74 0.74 0.75 0.75 0.75 0.75 0.75 0.74 0.74 0.73""",
    60,
    0,
)
_SHIFT_DOWN = _by_maturity(
    """1.16 0.99 0.83 0.74 0.71 0.67 0.63 0.62 0.61 0.61
       0.60 0.60 0.59 0.58 0.57 0.56 0.55 0.54 0.52 0.50
       0.49 0.49 0.48 0.48 0.47 0.46 0.45 0.44 0.42 0.41
       0.40 0.39 0.37 0.36 0.35 0.34 0.33 0.32 0.31 0.30
       0.29 0.28 0.27 0.26 0.25 0.23 0.22 0.21 0.19 0.18""",
    60,
    0,
)
_FLOOR = np.interp(_YEARS, [7, 20], [-0.0125, -0.00893])
_ULTIMATE_SHIFT = 0.0015


@dataclass(frozen=True)
class ShockedCurves:
    """Assets are repriced on the curves without the volatility adjustment."""

    spot: Curve
    up: Curve
    down: Curve
    spot_with_va: Curve
    up_with_va: Curve
    down_with_va: Curve

    def unadjusted(self) -> Self:
        return type(self)(self.spot, self.up, self.down, self.spot, self.up, self.down)

    def to_frame(self) -> pd.DataFrame:
        spots = {name: curve.spots for name, curve in vars(self).items()}
        return pd.DataFrame({"maturity": _YEARS, **spots})

    @classmethod
    def from_frame(cls, frame: pd.DataFrame) -> Self:
        return cls(*(Curve(frame[field.name].to_numpy()) for field in dataclasses.fields(cls)))


def former_shocks(basic: Curve, adjusted: Curve) -> ShockedCurves:
    """Until 2027. The adjustment is not shocked, and no new extrapolation is made."""
    rates = basic.spot(_YEARS)
    gap = adjusted.spot(_YEARS) - rates
    up = Curve(rates + np.maximum(_LEAST_RISE, _UP * np.abs(rates)))
    down = Curve(rates - _DOWN * np.maximum(rates, 0))
    return ShockedCurves(basic, up, down, adjusted, up.shifted(gap), down.shifted(gap))


def shocked_market_rates(liquid: Curve) -> tuple[Curve, Curve]:
    """From 2027: up and down, before the extrapolation and the floor."""
    rates = liquid.spot(_YEARS)
    up, down = rates * (1 + _RELATIVE_UP) + _SHIFT_UP, rates * (1 - _RELATIVE_DOWN) - _SHIFT_DOWN
    return Curve(up), Curve(down)


def review_shocks(
    basic: Curve, adjusted: Curve, method: Extrapolation, liquid: Curve | None = None
) -> ShockedCurves:
    """From 2027: shock the market's rates, extrapolate again, then apply the floor.

    Without `liquid`, the basic curve stands in for the market's rates. Whatever separates a given
    curve from its own extrapolation carries over to its shocked curves.
    """
    liquid = liquid or basic
    curves = []
    for given in (basic, adjusted):
        adjustment = float(basic.discount(1) / given.discount(1) - 1)
        rest = given.spot(_YEARS) - method.curve(liquid, adjustment).spots
        up, down = (
            dataclasses.replace(method, ultimate_rate=method.ultimate_rate + shift)
            .curve(rates, adjustment)
            .shifted(rest)
            for rates, shift in zip(
                shocked_market_rates(liquid), (_ULTIMATE_SHIFT, -_ULTIMATE_SHIFT), strict=True
            )
        )
        curves += [given, up, Curve(np.maximum(down.spots, _FLOOR))]
    return ShockedCurves(*curves)
