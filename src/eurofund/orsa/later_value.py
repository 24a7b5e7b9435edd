"""The market at a later date of a real-world path, and what a fund is worth there.

Real-world paths are drawn around the basic curve. A valuation on a path adds today's volatility
adjustment to that date's curve, maturity by maturity, and moves the one risk-neutral table there.
"""

import dataclasses

import numpy as np

from eurofund.alm.engine import project
from eurofund.alm.fund import Fund
from eurofund.alm.valuation import estimator_of
from eurofund.errors import InputError
from eurofund.market.curve import Curve
from eurofund.parameters.valuation import ValuationSettings
from eurofund.scenarios.table import ScenarioTable


def later_curve(paths: ScenarioTable, path: int, year: int) -> Curve:
    """The basic curve on one path. Beyond its longest rate, it follows today's forwards."""
    longest, last = paths.longest_rate(), len(paths.curve.spots)
    known = paths.zc[path, year]
    beyond = paths.curve.discount(year + np.arange(longest, max(last, longest) + 1))
    return Curve.from_prices(np.concatenate([known, known[-1] * beyond[1:] / beyond[0]]))


def later_scenarios(
    inner: ScenarioTable, paths: ScenarioTable, path: int, year: int, *, rolling: bool = False
) -> ScenarioTable:
    """Today's risk-neutral table, `inner`, as it would be drawn at that date of one real path.

    It ends at the same date as today's, or with `rolling` has the same number of years.
    """
    if not rolling:
        if inner.horizon() <= year:
            raise InputError(
                f"The scenarios end at year {inner.horizon()}, so nothing is left to value at "
                f"year {year}. Raise scenarios.horizon."
            )
        inner = inner.until(inner.horizon() - year)
    basic = later_curve(paths, path, year)
    maturities = np.arange(1, len(basic.spots) + 1)
    adjustment = inner.curve.spot(maturities) - paths.curve.spot(maturities)
    breakeven, years = inner.breakeven.forward(year), np.arange(inner.horizon() + 1)
    drift = inner.breakeven.discount(years) / breakeven.discount(years)
    moved = inner.rebased(basic.shifted(adjustment))
    return dataclasses.replace(moved, inflation=moved.inflation * drift, breakeven=breakeven)


def evenly_ordered(table: ScenarioTable) -> np.ndarray:
    """The scenarios' positions, such that any first few draw evenly on the table's batches.

    Antithetic pairs stay together, and each Sobol sequence is read from its start.
    """
    order = np.argsort(table.batch, kind="stable")
    batch = table.batch[order]
    rank = np.arange(len(batch)) - np.searchsorted(batch, batch)
    return order[np.lexsort((rank, batch, rank // 2))]


def inner_table(table: ScenarioTable, count: int) -> ScenarioTable:
    """At most `count` of the table's scenarios, drawn evenly."""
    return table if count >= len(table) else table.take(np.sort(evenly_ordered(table)[:count]))


def net_asset_values(
    fund: Fund, scenarios: ScenarioTable, settings: ValuationSettings | None = None
) -> np.ndarray:
    """By scenario; the mean is the net asset value: assets less the Best Estimate and tax.

    That is the value of all that the fund will pay to shareholders. It leaves out the risk
    margin and the items of the balance sheet that are not projected.
    """
    settings = settings or ValuationSettings()
    run = project(fund, scenarios, mode=settings.mode)
    return estimator_of(run, settings.control_variates).corrected(run.shareholder_value)
