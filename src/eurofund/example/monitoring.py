"""Made-up market indices for the quarter after the example's closing, with a fall half-way."""

import numpy as np
import pandas as pd

_DAYS = 64  # working days
# By index: its yearly volatility, and its move during the fall.
_PRICES = {"equity": (0.15, -0.16), "property": (0.03, -0.02)}
_SPREADS = {"government_spread": (0.0015, 0.0012), "corporate_spread": (0.002, 0.004)}
_RATE, _SLOPE = (0.006, -0.003), (0.003, 0.001)


def indices(history: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    """From the last row of `history`. Property is known at month ends only."""
    last = history.ffill().iloc[-1]
    dates = pd.bdate_range(last["date"] + pd.Timedelta(days=1), periods=_DAYS)
    fall = np.interp(np.arange(_DAYS), [22, 34, _DAYS], [0.0, 1.0, 0.55])

    def moves(volatility: float, size: float) -> np.ndarray:
        return random.normal(0, volatility / np.sqrt(260), _DAYS).cumsum() + size * fall

    table = pd.DataFrame({k: last[k] * np.exp(moves(*terms)) for k, terms in _PRICES.items()})
    table["property"] = table["property"].where(dates.is_month_end)
    level, slope = moves(*_RATE), moves(*_SLOPE)
    for name, share in (("rate_1y", -1.0), ("rate_10y", 0.0), ("rate_20y", 0.44)):
        table[name] = last[name] + level + share * slope
    for name, terms in _SPREADS.items():
        table[name] = last[name] + moves(*terms)
    return table.round(5).set_axis(dates.rename("date")).reset_index().assign(made_up=True)
