"""Seconds on one core, estimated from counts of work.

A page must not depend on the clock, so the constants are fixed. They were measured on one core
of an AMD EPYC, with default hyper-parameters; `benchmarks/bench_proxies.py` measures them again.
"""

from typing import NamedTuple

_MICRO = 1e-6

#: Microseconds for one year of one scenario.
GENERATING = 1.4
PROJECTING, PROJECTING_A_LINE = 0.17, 0.002
FITTING = {"default": 39.0, "linear": 0.2, "perceptron": 7.6, "forest": 7.3, "xgboost": 3.9}
PREDICTING = {"default": 0.9, "linear": 0.03, "perceptron": 0.06, "forest": 0.05, "xgboost": 0.06}
SAMPLING = 1.7
#: Microseconds for one year of one step of descent.
STEPPING = {"cvae": 270.0, "wgan": 280.0, "regression": 210.0}
#: Microseconds for one year of one closing, to move it and lay it out.
MAKING_A_CLOSING = 560.0


class Cost(NamedTuple):
    """In seconds. Generating the scenarios to value costs the same either way, and is left out."""

    data: float
    training: float
    prediction: float  # of one scenario

    def whole(self, scenarios: int) -> float:
        return self.data + self.training + scenarios * self.prediction

    def repaid_after(self, engine: float) -> float | None:
        """Scenarios, against `engine` seconds each. None: never."""
        saved = engine - self.prediction
        return (self.data + self.training) / saved if saved > 0 else None


def engine_seconds(horizon: int, lines: int) -> float:
    """For one scenario."""
    return _MICRO * horizon * (PROJECTING + PROJECTING_A_LINE * lines)


def _data_seconds(horizon: int, lines: int, scenarios: int) -> float:
    return scenarios * (engine_seconds(horizon, lines) + _MICRO * horizon * GENERATING)


def supervised_cost(
    model: str, horizon: int, lines: int | None, scenarios: int, fitted: int
) -> Cost:
    """`fitted` counts a scenario at each fit of the search. Without `lines`, the data are another
    model's, at a cost that is not known."""
    data = 0.0 if lines is None else _data_seconds(horizon, lines, scenarios)
    unit = _MICRO * horizon
    return Cost(data, unit * fitted * FITTING[model], unit * PREDICTING[model])


def generative_cost(
    family: str, horizon: int, lines: int, closings: int, scenarios: int, steps: int
) -> Cost:
    unit = _MICRO * horizon
    data = _data_seconds(horizon, lines, scenarios) + unit * closings * MAKING_A_CLOSING
    return Cost(data, unit * steps * STEPPING[family], unit * SAMPLING)
