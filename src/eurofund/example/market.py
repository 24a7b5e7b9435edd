"""The example's market: a real curve, and made-up quotes and history."""

import datetime as dt

import numpy as np
import pandas as pd

from eurofund.market.curve import Curve

# EIOPA, euro, 2025-12-31: spot rates in % at 1 to 20 years, and the volatility adjustment.
SPOT_RATES = (
    *(2.076, 2.163, 2.283, 2.386, 2.479, 2.565, 2.651, 2.724, 2.793, 2.863),
    *(2.921, 2.975, 3.033, 3.076, 3.107, 3.133, 3.156, 3.176, 3.194, 3.209),
)
VOLATILITY_ADJUSTMENT = 0.0014
CURVE = Curve(np.array(SPOT_RATES) / 100)

_TERMS = (1, 2, 3, 5, 7, 10, 15, 20, 25, 30)
_SPREADS = (-0.02, -0.01, -0.005, 0.0, 0.005, 0.01, 0.02)
_QUOTE_DATES = 12  # month ends
_HISTORY_YEARS = 25


def curve() -> pd.DataFrame:
    return pd.DataFrame(
        {
            "maturity": np.arange(1, len(SPOT_RATES) + 1),
            "spot": CURVE.spots.round(5),
            "spot_with_va": (CURVE.spots + VOLATILITY_ADJUSTMENT).round(5),
        }
    )


def swaptions(date: dt.date, random: np.random.Generator) -> pd.DataFrame:
    """A humped surface with a smile, at a year of month ends; hedges centre on 8 into 10 years."""
    dates = pd.date_range(end=date, periods=_QUOTE_DATES, freq="ME")
    grid = pd.MultiIndex.from_product(
        [dates, _TERMS, _TERMS, _SPREADS], names=["date", "expiry", "tenor", "strike_spread"]
    ).to_frame(index=False)
    expiry, tenor, spread = grid["expiry"], grid["tenor"], grid["strike_spread"]
    level = 0.0078 * np.exp(-0.011 * expiry - 0.007 * tenor)
    level *= 1 - 0.25 * np.exp(-0.45 * expiry - 0.12 * tenor)
    smile = 1 + 5.5 * spread + 160 * spread**2 / (1 + 0.08 * expiry)
    past = np.append(np.cumsum(random.normal(0.008, 0.025, _QUOTE_DATES - 1))[::-1], 0.0)
    moved = np.exp(np.repeat(past, len(grid) // _QUOTE_DATES) * (0.6 + 0.8 * np.exp(-0.1 * expiry)))
    hedged = np.exp(-(np.log(expiry / 8) ** 2 + np.log(tenor / 10) ** 2) / 0.5) * (spread == 0)
    return grid.assign(
        expiry=expiry.astype(str) + "Y",
        tenor=tenor.astype(str) + "Y",
        normal_vol=(level * smile * moved * random.normal(1, 0.004, len(grid))).round(6),
        hedge_weight=(hedged / hedged.sum() * _QUOTE_DATES).round(4),
    )


def equity_options() -> pd.DataFrame:
    grid = pd.MultiIndex.from_product(
        [(1, 2, 3, 4, 5, 7, 10), (0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.3, 1.4)],
        names=["maturity", "moneyness"],
    ).to_frame(index=False)
    at_the_money = 0.18 - 0.025 * np.exp(-grid["maturity"] / 4)
    skew = 4.2 * np.log(grid["moneyness"]) / grid["maturity"] ** 0.6
    variance = (1 - 0.65 * skew + np.sqrt((skew - 0.65) ** 2 + 1 - 0.65**2)) / 2
    return grid.assign(implied_vol=(at_the_money * np.sqrt(variance)).round(4))


def _reverting(shocks: np.ndarray, speed: float, mean: float, last: float) -> np.ndarray:
    """A monthly path that reverts to `mean`, drawn backwards from `last`."""
    path = [last]
    for shock in shocks[:0:-1]:
        path.append(mean + (path[-1] - mean) * np.exp(-speed / 12) - shock)
    return np.array(path[::-1])


def history(date: dt.date, random: np.random.Generator) -> pd.DataFrame:
    dates = pd.date_range(end=date, periods=12 * _HISTORY_YEARS + 1, freq="ME")
    rates, slope, own, bricks, prices, state, firms = random.normal(0, 12**-0.5, (7, len(dates)))
    equity = 0.15 * rates + 0.99 * own
    buildings = 0.35 * equity + 0.94 * bricks
    long_rate = _reverting(0.0065 * rates, 0.12, 0.026, CURVE.spots[9])
    steepness = _reverting(0.005 * slope, 0.4, 0.009, CURVE.spots[9] - CURVE.spots[0])
    inflation = _reverting(0.008 * (0.3 * rates + 0.95 * prices), 0.5, 0.018, 0.01)
    credit = _reverting(0.45 * (0.8 * firms - 0.6 * equity), 0.5, np.log(0.011), np.log(0.008))
    buildings = 100 * np.exp(np.cumsum(0.025 / 12 + 0.07 * buildings))
    table = pd.DataFrame(
        {
            "equity": 1000 * np.exp(np.cumsum(0.03 / 12 + 0.18 * equity)),
            "property": np.where(dates.month % 3 == 0, buildings, np.nan),
            "inflation": 100 * np.exp(np.cumsum(inflation / 12)),
            "rate_1y": long_rate - steepness,
            "rate_10y": long_rate,
            "rate_20y": long_rate + 0.44 * steepness,
            "government_spread": _reverting(0.002 * state, 0.4, 0.004, 0.006),
            "corporate_spread": np.exp(credit),
        },
        index=dates.rename("date"),
    )
    return table.round(5).reset_index()
