"""Scenarios as the proxies read them: one array, by [scenario, year, series]."""

from typing import TypeAlias

import numpy as np
import pandas as pd

from eurofund.errors import InputError
from eurofund.market.curve import Curve
from eurofund.parameters.market import ScenarioSettings
from eurofund.scenarios.table import ScenarioTable
from eurofund.tables.market_schemas import SCENARIOS
from eurofund.tables.reading import conform

MATURITIES = (1, 5, 7, 10, 15, 20, 30)  # Fluteau, section 2.2.2
PAPER_SERIES = (*(f"zc_{maturity}" for maturity in MATURITIES), "deflator", "equity", "property")
SERIES = (*PAPER_SERIES, "inflation", "currency", "dividend")
DEFLATOR, EQUITY, PROPERTY, INFLATION, CURRENCY, DIVIDEND = range(len(MATURITIES), len(SERIES))
_SMALLEST = 1e-30  # keeps logarithms finite where a table pays no dividend

Scenarios: TypeAlias = ScenarioTable | pd.DataFrame | np.ndarray


def settings_like(
    table: ScenarioTable, settings: ScenarioSettings, count: int, sampling: str = "plain"
) -> ScenarioSettings:
    """For more scenarios of the table's shape, with its floor and cap on rates. Moments are not
    matched: that would distort a small set."""
    shape = {"count": count, "horizon": table.horizon(), "longest_rate": table.longest_rate()}
    return settings.model_copy(update=shape | {"sampling": sampling, "moment_matching": False})


def _from_table(table: ScenarioTable) -> np.ndarray:
    paths = np.ones((len(table), table.horizon() + 1, len(SERIES)), dtype=np.float32)
    for at, maturity in enumerate(MATURITIES):
        quoted = min(maturity, table.longest_rate())  # the last rate holds beyond it
        paths[:, :, at] = table.price(quoted) ** (maturity / quoted)
    for at in range(DEFLATOR, len(SERIES)):
        if (series := getattr(table, SERIES[at])) is not None:
            paths[:, :, at] = np.maximum(series, _SMALLEST)
    return paths


def scenario_paths(scenarios: Scenarios) -> np.ndarray:
    """A `ScenarioTable`, or a frame laid out as `inputs.scenarios`, with one row per scenario.

    A frame's scenarios come in the order of their numbers. scikit-learn's tools, which split
    their data by row, need this form.
    """
    if isinstance(scenarios, pd.DataFrame):
        unused = Curve.flat(0.0)
        scenarios = ScenarioTable.from_frame(conform(scenarios, SCENARIOS), unused)
    if isinstance(scenarios, ScenarioTable):
        scenarios = _from_table(scenarios)
    paths = np.asarray(scenarios, dtype=np.float32)
    if paths.ndim != 3 or paths.shape[1] < 2 or paths.shape[2] != len(SERIES) or not len(paths):
        raise InputError(
            f"An array of shape {paths.shape} holds no scenarios. Give a scenario table, or "
            "what scenario_paths makes of one."
        )
    if not (valid := (np.isfinite(paths) & (paths > 0)).all(axis=(1, 2))).all():
        raise InputError(
            f"Scenario {np.argmin(valid) + 1} of the table has a value that is missing, infinite "
            "or not positive. Correct it."
        )
    return paths


def long_frame(values: np.ndarray, columns: tuple[str, ...], numbers: np.ndarray) -> pd.DataFrame:
    """From [scenario, year, column]. With `SERIES`, it has the layout of `inputs.scenarios`."""
    years = values.shape[1]
    keys = {"scenario": np.repeat(numbers, years), "year": np.tile(np.arange(years), len(values))}
    return pd.DataFrame(keys | {name: values[:, :, at].ravel() for at, name in enumerate(columns)})


def stored_array(frame: pd.DataFrame, columns: tuple[str, ...]) -> np.ndarray:
    """[row, year, column], from a frame of ours, whose years are whole and in order."""
    years = int(frame["year"].max()) + 1
    return np.ascontiguousarray(frame[list(columns)], np.float32).reshape(-1, years, len(columns))
