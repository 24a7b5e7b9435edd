"""Caps and moment matching, which are off by default, and the search for paths that explode."""

import dataclasses

import numpy as np

from eurofund.errors import InputError
from eurofund.parameters.market import ScenarioSettings
from eurofund.scenarios.table import ScenarioTable

EXPLOSIVE_RATE = 0.40  # either way
EXPLOSIVE_INDEX = 1000.0  # deflated


def _capped(table: ScenarioTable, floor: float | None, cap: float | None) -> ScenarioTable:
    """Cash then earns the capped rate, and indices keep their deflated values. Year 0 is kept."""
    maturities = np.arange(1, table.longest_rate() + 1)
    lowest, highest = (None if rate is None else (1 + rate) ** -maturities for rate in (cap, floor))
    prices = np.clip(table.zc, lowest, highest)
    prices[:, 0] = table.zc[:, 0]
    change = np.ones_like(table.deflator)
    change[:, 1:] = np.cumprod(prices[:, :-1, 0] / table.zc[:, :-1, 0], axis=1)
    return dataclasses.replace(
        table,
        zc=prices,
        deflator=table.deflator * change,
        equity=table.equity / change,
        property=table.property / change,
    )


def _matched(table: ScenarioTable) -> ScenarioTable:
    """Every series rescaled, year by year, so that its mean deflated value is today's price."""
    years = np.arange(table.horizon() + 1)
    weights = table.deflator / table.deflator.sum(axis=0)
    today = table.curve.discount(years)

    def rescaled(series: np.ndarray, forward: np.ndarray | float) -> np.ndarray:
        return series * (forward / np.einsum("sy,sy...->y...", weights, series))

    later = table.curve.discount(years[:, None] + np.arange(1, table.longest_rate() + 1))
    return dataclasses.replace(
        table,
        deflator=weights * today * len(table),
        zc=rescaled(table.zc, later / today[:, None]),
        equity=rescaled(table.equity, 1 / today),
        property=rescaled(table.property, 1 / today),
        inflation=rescaled(table.inflation, 1 / table.breakeven.discount(years)),
        currency=None if table.currency is None else table.currency / table.currency.mean(axis=0),
    )


def adjusted(table: ScenarioTable, settings: ScenarioSettings) -> tuple[ScenarioTable, list[str]]:
    """The table as the settings adjust it, and a sentence on each change, with its size."""
    told = []
    if settings.rate_floor is not None or settings.rate_cap is not None:
        before, table = table, _capped(table, settings.rate_floor, settings.rate_cap)
        touched = (table.zc != before.zc).any(axis=(1, 2)).sum()
        moved = np.abs(table.deflator.mean(axis=0) / before.deflator.mean(axis=0) - 1).max()
        limits = {"floored": settings.rate_floor, "capped": settings.rate_cap}
        said = " and ".join(f"{verb} at {at:.2%}" for verb, at in limits.items() if at is not None)
        told.append(
            f"Rates are {said}, which changes {touched:,} of {len(table):,} scenarios and moves the"
            f" mean deflator by up to {moved:.2%}. The table is no longer free of arbitrage."
        )
    if settings.moment_matching:
        before, table = table, _matched(table)
        sizes = (
            f"{np.abs(getattr(table, name)[0] / getattr(before, name)[0] - 1).max():.2%} for {said}"
            for name, said in (("deflator", "deflators"), ("zc", "bonds"), ("equity", "equity"))
        )
        told.append(
            f"Moments are matched: series are rescaled by up to {', '.join(sizes)}. The martingale"
            " tests then pass by construction, so read those of the table before matching. "
            "Intervals are only approximate, since matching ties the scenarios together."
        )
    return table, told


def explosions(table: ScenarioTable) -> list[str]:
    """A sentence on each way in which paths explode. No path is dropped."""
    series = (table.deflator, table.equity, table.property, table.zc)
    broken = np.any(
        [~(np.isfinite(s) & (s > 0)).reshape(len(table), -1).all(axis=1) for s in series], axis=0
    )
    if broken.any():
        raise InputError(
            f"{broken.sum():,} scenarios explode to zero or infinity, of which scenario "
            f"{broken.argmax() + 1} is the first. Check the volatilities; with ddlmm, raise "
            "calibration.ddlmm.displacement."
        )
    rates = np.maximum(np.abs(table.rate(1)), np.abs(table.rate(table.longest_rate())))
    indices = table.deflator * np.maximum(table.equity, table.property)
    told = []
    for sizes, limit, subject, form in (
        (rates, EXPLOSIVE_RATE, "a rate", ".0%"),
        (indices, EXPLOSIVE_INDEX, "a deflated index", ",.0f"),
    ):
        if count := (sizes > limit).any(axis=1).sum():
            scenario, year = np.unravel_index(sizes.argmax(), sizes.shape)
            told.append(
                f"{count:,} of {len(table):,} scenarios explode: {subject} passes {limit:{form}}. "
                f"The worst reaches {sizes.max():{form}}, in year {year} of scenario "
                f"{scenario + 1}. All are kept."
            )
    return told
