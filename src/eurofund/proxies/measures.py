"""How a supervised proxy is judged. Each measure is a row, or rows, of a table in euros."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from eurofund.proxies.paths import DEFLATOR, EQUITY, INFLATION, PROPERTY, SERIES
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


def with_shocks_of(
    paths: np.ndarray, others: np.ndarray, series: list[int], years: slice
) -> np.ndarray:
    """`paths`, with the yearly moves of `others` in some series. Indices move net of cash, so the
    result is still a scenario that a generator could give."""
    deflated = np.log(np.stack([paths, others]), dtype=float)
    deflated[..., [EQUITY, PROPERTY]] += deflated[..., [DEFLATOR]]
    moves = np.diff(deflated, axis=2, prepend=0)
    moves[0][:, years, series] = moves[1][:, years, series]
    if DEFLATOR in series:  # cash earns the short rate, so the level carries on into the deflator
        short = np.cumsum(moves[0][:, :, 0], axis=1)
        source = deflated[0][:, :, 0].copy()
        source[:, years.start - 1 : years.stop - 1] = deflated[1][
            :, years.start - 1 : years.stop - 1, 0
        ]
        moves[0][:, 1:, DEFLATOR] += (short - source)[:, :-1]
    logs = np.cumsum(moves[0], axis=1)
    logs[..., [EQUITY, PROPERTY]] -= logs[..., [DEFLATOR]]
    return np.exp(logs).astype(np.float32)


def drivers(predict: Predict, test: TrainingSets, random: np.random.Generator) -> Iterator[Row]:
    """How far the prediction moves when one market's shocks, in one period, are another
    scenario's."""
    paths = test.paths[random.permutation(len(test))[:_SHUFFLED]]
    base, others, horizon = predict(paths), np.roll(paths, 1, axis=0), paths.shape[1] - 1
    ends = [0, *(end for end in _PERIOD_ENDS if end < horizon), horizon]
    for market, series in _MARKETS.items():
        for before, last in zip(ends, ends[1:], strict=False):
            moved = predict(with_shocks_of(paths, others, series, slice(before + 1, last + 1)))
            yield {"market": market, "years": f"{before + 1}–{last}", "change": rmse(moved - base)}
