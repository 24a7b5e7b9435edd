"""Market conventions for option prices: Bachelier for swaptions, Black for equity.

Prices are undiscounted: per unit of annuity for a swaption, of forward value for equity.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

_TINY = 1e-300


def bachelier_call(strike_spread: ArrayLike, deviation: ArrayLike) -> np.ndarray:
    """A payer swaption struck `strike_spread` above the forward; `deviation` is vol × √expiry."""
    spread, deviation = np.asarray(strike_spread), np.maximum(deviation, _TINY)
    d = np.clip(-spread, -40 * deviation, 40 * deviation) / deviation
    return -spread * ndtr(d) + deviation * np.exp(-d * d / 2) / np.sqrt(2 * np.pi)


def black_call(moneyness: ArrayLike, deviation: ArrayLike) -> np.ndarray:
    """A call struck at `moneyness` times the forward; `deviation` is vol × √maturity."""
    moneyness, deviation = np.asarray(moneyness), np.maximum(deviation, 1e-100)
    d = -np.log(moneyness) / deviation + deviation / 2
    return ndtr(d) - moneyness * ndtr(d - deviation)


def _implied(
    formula: Callable[[ArrayLike, ArrayLike], np.ndarray],
    price: ArrayLike,
    strike: ArrayLike,
    highest: float,
) -> np.ndarray:
    """By bisection, which cannot fail: a price below the intrinsic value gives zero."""
    low = np.zeros(np.broadcast(price, strike).shape)
    for halving in range(1, 56):
        middle = low + highest / 2**halving
        low = np.where(formula(strike, middle) < price, middle, low)
    return low


def normal_vol(price: ArrayLike, strike_spread: ArrayLike, expiry: ArrayLike) -> np.ndarray:
    if not np.any(strike_spread):
        return np.asarray(price) * np.sqrt(2 * np.pi / np.asarray(expiry))
    return _implied(bachelier_call, price, strike_spread, 1.0) / np.sqrt(expiry)


def black_vol(price: ArrayLike, moneyness: ArrayLike, maturity: ArrayLike) -> np.ndarray:
    return _implied(black_call, price, moneyness, 16.0) / np.sqrt(maturity)
