"""How a supervised proxy is judged. Each measure is a row, or rows, of a table in euros."""

import itertools
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from eurofund.proxies.paths import (
    DEFLATOR,
    DIVIDEND,
    EQUITY,
    INFLATION,
    MATURITIES,
    PROPERTY,
    SERIES,
)
from eurofund.proxies.sets import CENTRAL, TEST, TrainingSets
from eurofund.scenarios.estimates import half_width
from eurofund.scenarios.factors import RISK_FACTORS

Row = dict[str, Any]
Predict = Callable[[np.ndarray], np.ndarray]

_MARKETS = {
    "rates": list(range(DEFLATOR + 1)),
    "equity": [EQUITY],
    "property": [PROPERTY],
    "others": list(range(INFLATION, len(SERIES))),
}
_TEN_YEARS = MATURITIES.index(10)
_LOADINGS = np.array([maturity / 10 * (maturity != 10) for maturity in MATURITIES])
_WALKS = [_TEN_YEARS, *range(DEFLATOR, DIVIDEND)]  # the other series revert to their mean
_PERIOD_ENDS = (5, 15)
_SHUFFLED = 512  # scenarios


def rmse(errors: np.ndarray) -> float:
    return float(np.sqrt(np.mean(np.square(errors))))


def errors_on(test: TrainingSets, predicted: np.ndarray) -> Row:
    errors, variance = predicted - test.values, test.values.var()
    return {
        "rmse": rmse(errors),
        "mae": np.abs(errors).mean(),
        "worst": np.abs(errors).max(),
        "r2": 1 - np.mean(errors**2) / variance if variance else 0.0,
        "mean_error": errors.mean(),
        "mean_error_ci95": float(half_width(errors, test.batch)),
    }


def time_values(sets: TrainingSets, value: Callable[[TrainingSets], np.ndarray]) -> Row:
    """The mean less the central scenario: in `total`, and with one market random at a time."""
    central = value(sets.of(CENTRAL))[0]
    parts = {name: sets.of(name) for name in RISK_FACTORS} | {"total": sets.of(TEST)}
    row = {name: value(part).mean() - central for name, part in parts.items() if len(part)}
    if len(row) > 1:
        row["interaction"] = row["total"] - sum(row[name] for name in RISK_FACTORS)
    return row


def as_control_variate(
    test: TrainingSets, predicted: np.ndarray, control: TrainingSets, on_control: np.ndarray
) -> Row:
    """The proxy's mean on the control set, plus the mean of what it misses on the test set.

    Neither set trained the proxy, so the sum has no bias, however poor the proxy is.
    """
    missed = test.values - predicted
    row = {
        "variance_ratio": test.values.var() / missed.var() if missed.var() else 1.0,
        "correction_ci95": float(half_width(missed, test.batch)),
    }
    if len(np.unique(control.batch)) > 1:
        row["estimate"] = on_control.mean() + missed.mean()
        row["ci95"] = np.hypot(row["correction_ci95"], half_width(on_control, control.batch))
    return row


def _shocks(paths: np.ndarray) -> np.ndarray:
    """Yearly moves of the ten-year rate and of the indices net of cash. The rest of the curve is
    a spread over that rate."""
    logs = np.log(paths, dtype=float)
    logs[..., [EQUITY, PROPERTY]] += logs[..., [DEFLATOR]]
    logs[:, 1:, DEFLATOR] -= np.cumsum(logs[:, :-1, 0], axis=1)
    logs[..., :DEFLATOR] -= logs[..., [_TEN_YEARS]] * _LOADINGS
    logs[..., _WALKS] = np.diff(logs[..., _WALKS], axis=1, prepend=0)
    return logs


def _paths(shocks: np.ndarray) -> np.ndarray:
    logs = shocks.copy()
    logs[..., _WALKS] = np.cumsum(logs[..., _WALKS], axis=1)
    logs[..., :DEFLATOR] += logs[..., [_TEN_YEARS]] * _LOADINGS
    logs[:, 1:, DEFLATOR] += np.cumsum(logs[:, :-1, 0], axis=1)
    logs[..., [EQUITY, PROPERTY]] -= logs[..., [DEFLATOR]]
    return np.exp(logs).astype(np.float32)


def drivers(predict: Predict, test: TrainingSets, random: np.random.Generator) -> Iterator[Row]:
    """How far the prediction moves when one market's shocks, in one period, are those of another
    scenario. Shuffling a single series would give scenarios that no generator could."""
    shocks = _shocks(test.paths[random.permutation(len(test))[:_SHUFFLED]])
    base, others, horizon = predict(_paths(shocks)), np.roll(shocks, 1, axis=0), len(shocks[0]) - 1
    ends = [0, *(end for end in _PERIOD_ENDS if end < horizon), horizon]
    for market, series in _MARKETS.items():
        for before, last in itertools.pairwise(ends):
            mixed, years = shocks.copy(), slice(before + 1, last + 1)
            mixed[:, years, series] = others[:, years, series]
            change = rmse(predict(_paths(mixed)) - base)
            yield {"market": market, "years": f"{before + 1}–{last}", "change": change}
