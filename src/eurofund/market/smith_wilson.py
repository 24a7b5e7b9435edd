"""Smith-Wilson interpolation and extrapolation, as EIOPA applies it until 2026."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from eurofund.errors import InputError
from eurofund.market.curve import LAST_MATURITY, Curve

LOWEST_ALPHA = 0.05
CONVERGENCE_GAP = 1e-4  # between the forward rate and the ultimate one, at the convergence point


@dataclass(frozen=True)
class Instruments:
    dates: np.ndarray  # years
    flows: np.ndarray  # [date, instrument]
    prices: np.ndarray


def zero_coupons(maturities: np.ndarray, spots: np.ndarray) -> Instruments:
    return Instruments(maturities, np.eye(len(maturities)), (1 + spots) ** -maturities)


def par_swaps(maturities: np.ndarray, rates: np.ndarray) -> Instruments:
    """Swaps with annual coupons, and a short first period where the maturity is not whole."""
    schedules = [np.round(np.arange(end, 1e-9, -1.0)[::-1], 9) for end in maturities]
    dates = np.unique(np.concatenate(schedules))
    flows = np.zeros((len(dates), len(maturities)))
    for swap, (schedule, rate) in enumerate(zip(schedules, rates, strict=True)):
        rows = np.searchsorted(dates, schedule)
        flows[rows, swap] = rate * np.diff(schedule, prepend=0)
        flows[rows[-1], swap] += 1
    return Instruments(dates, flows, np.ones(len(maturities)))


def _wilson(times: np.ndarray, dates: np.ndarray, alpha: float) -> np.ndarray:
    low, high = np.minimum.outer(times, dates), np.maximum.outer(times, dates)
    return alpha * low - (np.exp(-alpha * (high - low)) - np.exp(-alpha * (high + low))) / 2


def _weights(instruments: Instruments, intensity: float, alpha: float) -> np.ndarray:
    """The vector that EIOPA publishes as Qb."""
    discounted = np.exp(-intensity * instruments.dates)[:, None] * instruments.flows
    system = discounted.T @ _wilson(instruments.dates, instruments.dates, alpha) @ discounted
    return discounted @ np.linalg.solve(system, instruments.prices - discounted.sum(axis=0))


def _gap(instruments: Instruments, intensity: float, alpha: float) -> float:
    dates, weights = instruments.dates, _weights(instruments, intensity, alpha)
    point = max(dates[-1] + 40, 60)
    decaying = np.sinh(alpha * dates) @ weights * np.exp(-alpha * point)
    return float(abs(alpha * decaying / (1 + alpha * dates @ weights - decaying)))


def convergence_speed(instruments: Instruments, ultimate_rate: float) -> float:
    """The smallest alpha, from 0.05, that brings forwards within 1 bp of the ultimate rate."""

    def excess(alpha: float) -> float:
        return _gap(instruments, np.log1p(ultimate_rate), alpha) - CONVERGENCE_GAP

    if excess(LOWEST_ALPHA) <= 0:
        return LOWEST_ALPHA
    for alpha in np.arange(LOWEST_ALPHA + 0.01, 1.0, 0.01):
        if excess(alpha) <= 0:
            return float(brentq(excess, alpha - 0.01, alpha, xtol=1e-12))
    raise InputError("The curve does not converge. Check its longest rates, or set curve.alpha.")


def smith_wilson(
    instruments: Instruments, ultimate_rate: float, alpha: float | None = None
) -> Curve:
    """The curve that reprices the instruments. Without `alpha`, EIOPA's rule sets it."""
    alpha = alpha or convergence_speed(instruments, ultimate_rate)
    intensity = np.log1p(ultimate_rate)
    years = np.arange(1.0, LAST_MATURITY + 1)
    weights = _weights(instruments, intensity, alpha)
    prices = np.exp(-intensity * years) * (1 + _wilson(years, instruments.dates, alpha) @ weights)
    if not (prices > 0).all():
        raise InputError(
            "The extrapolated curve has negative discount factors. Check its longest rates, "
            "or raise curve.alpha."
        )
    return Curve.from_prices(prices)
