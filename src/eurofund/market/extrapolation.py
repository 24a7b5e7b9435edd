"""The euro curve's extrapolation and volatility adjustment from 2027 (Dir. Art. 77a and 77d)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from eurofund.errors import InputError
from eurofund.market.curve import LAST_MATURITY, Curve
from eurofund.market.smith_wilson import Instruments
from eurofund.parameters.solvency import Review

FIRST_SMOOTHING_POINT = 20  # years
PREVIOUS_LIQUID_POINT = 15
APPLICATION_RATIO = 0.85  # of the risk-corrected spread


def bootstrap(instruments: Instruments) -> Curve:
    """The curve that reprices the instruments, with constant forwards between their maturities."""
    dates, ends, logs = instruments.dates, [0.0], [0.0]
    for flows, price in zip(instruments.flows.T, instruments.prices, strict=True):
        ends.append(dates[np.flatnonzero(flows)[-1]])

        def excess(log: float, flows: np.ndarray = flows, price: float = price) -> float:
            return float(flows @ np.exp(np.interp(dates, ends, [*logs, log])) - price)

        if excess(-30.0) >= 0:
            raise InputError(f"curve: no rate fits the quote at {ends[-1]:g} years. Correct it.")
        logs.append(brentq(excess, -30.0, 10.0, xtol=1e-15))
    years = np.arange(1, LAST_MATURITY + 1)
    beyond = np.maximum(years - ends[-1], 0) * (logs[-1] - logs[-2]) / (ends[-1] - ends[-2])
    return Curve.from_prices(np.exp(np.interp(years, ends, logs) + beyond))


def _forward(curve: Curve, start: int, end: int) -> float:
    return math.log(curve.discount(start) / curve.discount(end)) / (end - start)


@dataclass(frozen=True)
class Extrapolation:
    ultimate_rate: float
    alpha: float
    weights: Mapping[int, float]  # in the last liquid forward rate, by maturity
    offset: float = 0.0  # added to that rate, where it is known better than the curve gives it

    def last_liquid_forward(self, liquid: Curve, adjustment: float = 0.0) -> float:
        """Continuously compounded."""
        point = FIRST_SMOOTHING_POINT
        return self.offset + sum(
            weight * _forward(liquid, point, maturity)
            if maturity > point
            else weight * (_forward(liquid, PREVIOUS_LIQUID_POINT, point) + math.log1p(adjustment))
            for maturity, weight in self.weights.items()
        )

    def curve(self, liquid: Curve, adjustment: float = 0.0) -> Curve:
        """From market rates, with a volatility adjustment or without."""
        early = np.arange(1, FIRST_SMOOTHING_POINT + 1)
        prices = liquid.discount(early) / (1 + adjustment) ** early
        beyond = np.arange(1, LAST_MATURITY - FIRST_SMOOTHING_POINT + 1)
        ultimate = math.log1p(self.ultimate_rate)
        gap = self.last_liquid_forward(liquid, adjustment) - ultimate
        later = np.exp(-ultimate * beyond + gap * np.expm1(-self.alpha * beyond) / self.alpha)
        return Curve.from_prices(np.concatenate([prices, prices[-1] * later]))


def sensitivity_ratio(fall_in_bonds: float, fall_in_estimate: float) -> float:
    """The credit spread sensitivity ratio, from both falls under a notional adjustment."""
    return min(max(fall_in_bonds / fall_in_estimate, 0.0), 1.0) if fall_in_estimate > 0 else 1.0


def volatility_adjustment(risk_corrected_spread: float, review: Review) -> float:
    """In whole basis points, rounded half up."""
    spread = risk_corrected_spread * review.portfolio_multiplier
    if review.country_spread is not None:
        weight = min(max((review.country_spread * review.debt_share - 0.006) / 0.003, 0.0), 1.0)
        spread += weight * max(review.country_spread - 1.3 * risk_corrected_spread, 0.0)
    points = 1e4 * APPLICATION_RATIO * review.sensitivity_ratio * spread
    return math.floor(points + 0.5 + 1e-9) / 1e4
