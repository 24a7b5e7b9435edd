"""What each link of the chain reads, year by year, and the amounts that a value is made of."""

import numpy as np

from eurofund.proxies.conditions import OPENING, column
from eurofund.proxies.features import market_moves, smoothed, stylised_fund
from eurofund.proxies.paths import DEFLATOR

_MOVES = ("cash", "bonds_10", "equity", "property", "currency", "dividend")
_RATES = ("cash_rate", "rate_10", "rate_20")


def _yearly(conditions: np.ndarray, name: str) -> np.ndarray:
    return column(conditions, name)[:, 1:]


def known_inputs(conditions: np.ndarray) -> np.ndarray:
    """[scenario, year from 1, input]: the scenario, the deterministic run, the balance sheet."""
    moves = market_moves(conditions)
    stylised = stylised_fund(moves, patience=0.02)
    central = {name: _yearly(conditions, f"central_{name}") for name in ("rate", "yield")}
    tilt = moves["log_deflator"] - np.log(_yearly(conditions, "central_deflator"))
    reserve = column(conditions, "reserve")
    inputs = [
        *(moves[name] for name in (*_MOVES, *_RATES)),
        moves["log_prices"] / np.arange(1, tilt.shape[1] + 1),
        smoothed(moves["equity"], 0.2),
        smoothed(moves["property"], 0.2),
        smoothed(moves["rate_10"] - central["rate"], 0.12),
        stylised.book_yield,
        stylised.surrenders,
        tilt,
        np.log(_yearly(conditions, "unit_index")),
        _yearly(conditions, "target_rate"),
        _yearly(conditions, "target_rate") - central["yield"],
        *central.values(),
        reserve[:, 1:],
        reserve[:, 1:] / np.maximum(reserve[:, :-1], 1e-3),
        *(_yearly(conditions, name) for name in ("guaranteed_rate", "unit_reserve", "bond_flows")),
        *(_yearly(conditions, name) for name in OPENING),
    ]
    return np.stack(inputs, axis=2)


def yield_inputs(conditions: np.ndarray, book_yield: np.ndarray) -> np.ndarray:
    """What the book yield, from year 1, adds to them."""
    lag = _yearly(conditions, "target_rate") - book_yield
    return np.stack([book_yield, lag, smoothed(lag, 0.3)], axis=2)


def flexing_inputs(log_flexing: np.ndarray) -> np.ndarray:
    return np.stack([log_flexing, np.diff(log_flexing, prepend=0)], axis=2)


def path_weights(conditions: np.ndarray) -> np.ndarray:
    """[scenario, year, 1]: a year matters by the reserves then left, deflated."""
    left = (column(conditions, "reserve") * column(conditions, "central_deflator"))[:, :-1] + 0.01
    return np.sqrt(left / left.mean(axis=1, keepdims=True))[:, :, None]


def value_amounts(conditions: np.ndarray, log_flexing: np.ndarray) -> np.ndarray:
    """[scenario, year, amount]: deflated reserves and flows, as they would be and as flexed."""
    deflator, flexing = conditions[:, 1:, DEFLATOR], np.exp(log_flexing)
    reserve = column(conditions, "reserve")[:, :-1] * deflator
    flows = _yearly(conditions, "euro_value") * deflator / _yearly(conditions, "central_deflator")
    units = column(conditions, "unit_reserve")[:, :-1] * _yearly(conditions, "unit_index")
    return np.stack([reserve, reserve * flexing, 5 * flows, 5 * flows * flexing, units], axis=2)
