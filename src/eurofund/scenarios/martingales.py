"""Tests that a table is free of arbitrage, and prices the curve."""

from collections.abc import Iterator

import numpy as np

from eurofund.scenarios.table import ScenarioTable
from eurofund.scenarios.verdicts import ROUNDING, Trial, prudent_error

BOND_MATURITIES = (1, 5, 10, 20, 30)
_INTERPOLATION = 1e-3  # of a bond's yearly return: a table may skip the maturity before it


def _deflated(table: ScenarioTable) -> dict[str, np.ndarray]:
    """[scenario, year]: deflated values over today's prices, each of mean 1."""
    years = np.arange(table.horizon() + 1)
    ratios = {"deflator": table.deflator / table.curve.discount(years)}
    for maturity in BOND_MATURITIES:
        if maturity <= table.longest_rate():
            today = table.curve.discount(years + maturity)
            ratios[f"{maturity}-year bond"] = table.deflator * table.price(maturity) / today
    ratios |= {"equity": table.deflator * table.equity, "property": table.deflator * table.property}
    ratios["inflation"] = table.inflation * table.breakeven.discount(years)
    if table.currency is not None:
        ratios["currency"] = table.currency
    return ratios


def _error_of_ratio(values: np.ndarray, batch: np.ndarray) -> float:
    """A skewed sample that misses its rare high values has a low mean and a low deviation."""
    logs = np.log(values)
    upper = np.mean(np.maximum(logs - np.median(logs), 0) ** 2)  # low values cannot lift the mean
    lognormal = np.sqrt(np.expm1(min(2 * upper, 50.0)) / len(values))
    return max(prudent_error(values, batch), lognormal)


def martingale_tests(table: ScenarioTable, *, inflation: bool) -> Iterator[Trial]:
    """Each year's mean against today's price.

    `inflation` is tested only if its expected path is known, and it is independent of rates.
    """
    for subject, ratio in _deflated(table).items():
        if subject == "inflation" and not inflation:
            continue
        for year in range(0 if "bond" in subject else 1, table.horizon() + 1):
            error = _error_of_ratio(ratio[:, year], table.batch)
            yield Trial("martingale", subject, year, ratio[:, year].mean(), 1.0, error, ROUNDING)


def drift_tests(table: ScenarioTable) -> Iterator[Trial]:
    """Mean deflated yearly returns over all years, which find a drift too small for any one year.

    Moment matching shifts them by the noise that it removes, so a matched series is allowed that.
    """
    step, ratios = table.deflator[:, 1:] / table.deflator[:, :-1], _deflated(table)
    returns = {"deflator": step / table.price(1)[:, :-1]}
    for term in BOND_MATURITIES[1:3]:
        if term <= table.longest_rate():
            growth = table.price(term - 1)[:, 1:] / table.price(term)[:, :-1]
            returns[f"{term}-year bond"] = step * growth
    for name in ("equity", "property"):
        returns[name] = ratios[name][:, 1:] / ratios[name][:, :-1]
    for subject, growth in returns.items():
        excess, ratio = growth.mean(axis=1) - 1, ratios[subject]
        error = prudent_error(excess, table.batch)
        if np.abs(ratio.mean(axis=0) - 1).max() < ROUNDING:
            error = max(error, _error_of_ratio(ratio[:, -1], table.batch) / table.horizon())
        allowance = _INTERPOLATION if "bond" in subject else ROUNDING
        yield Trial("drift", subject, 0, excess.mean(), 0.0, error, allowance)
