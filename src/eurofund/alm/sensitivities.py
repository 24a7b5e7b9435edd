"""How the Best Estimate moves with the main assumptions, and where its time value comes from.

Every run uses the same random numbers, so each difference has its own, narrow, interval.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from eurofund.alm.engine import project
from eurofund.alm.fund import Fund
from eurofund.alm.repricing import on_curve, with_index_moved
from eurofund.alm.valuation import estimator_of
from eurofund.parameters.valuation import Mode, ValuationSettings
from eurofund.portfolio.assets import EQUITY, PROPERTY
from eurofund.scenarios.estimates import half_width
from eurofund.scenarios.factors import RISK_FACTORS, only
from eurofund.scenarios.table import ScenarioTable


def _with_settings(fund: Fund, **changes: Any) -> Fund:
    return fund.replace(settings=fund.settings.model_copy(update=changes))


def _cases(fund: Fund, table: ScenarioTable) -> Iterator[tuple[str, Fund, ScenarioTable]]:
    for change in (0.005, -0.005):
        curve = table.curve.shifted(change)
        moved = on_curve(fund, table.curve, curve, table.breakeven)
        yield f"Interest rates {1e4 * change:+.0f} bp", moved, table.rebased(curve)
    yield "Equity -10%", with_index_moved(fund, EQUITY, -0.1), table
    yield "Property -10%", with_index_moved(fund, PROPERTY, -0.1), table
    for name, column in (("Mortality", "mortality_factor"), ("Surrenders", "surrender_factor")):
        for factor in (1.1, 0.9):
            book = fund.book.with_lines(**{column: factor})
            yield f"{name} {factor - 1:+.0%}", fund.replace(book=book), table
    yield "Costs +10%", fund.with_costs_scaled(1.1), table
    yield "Cost inflation +1 point", fund.replace(extra_cost_inflation=0.01), table
    for law in ("none", "maximum"):
        if law != fund.settings.dynamic_surrenders:
            yield f"Dynamic surrenders: {law}", _with_settings(fund, dynamic_surrenders=law), table
    rule = fund.settings.market_rate
    higher = rule.model_copy(update={"spread": rule.spread + 0.005})
    yield "Savers expect 50 bp more", _with_settings(fund, market_rate=higher), table
    if fund.boundary != "ifrs17":
        yield "IFRS 17 contract boundary", fund.replace(boundary="ifrs17"), table


def _by_scenario(
    fund: Fund, table: ScenarioTable, settings: ValuationSettings, mode: Mode | None = None
) -> np.ndarray:
    run = project(fund, table, mode=mode or settings.mode)
    return estimator_of(run, settings.control_variates).corrected(run.best_estimate)


def sensitivities(fund: Fund, table: ScenarioTable, settings: ValuationSettings) -> pd.DataFrame:
    """`case`, `best_estimate`, its `change`, that change's interval, and the `assets_change`."""
    base, rows = _by_scenario(fund, table, settings), []
    for case, moved, scenarios in _cases(fund, table):
        values = _by_scenario(moved, scenarios, settings)
        rows.append(
            {
                "case": case,
                "best_estimate": values.mean(),
                "change": (values - base).mean(),
                "change_ci95": float(half_width(values - base, table.batch)),
                "assets_change": moved.total_assets() - fund.total_assets(),
            }
        )
    return pd.DataFrame(rows)


def compare_modes(fund: Fund, table: ScenarioTable, settings: ValuationSettings) -> pd.DataFrame:
    """Each mode's `best_estimate`, with its `error` against the full run."""
    modes: tuple[Mode, ...] = ("full", "flexing", "liabilities_only")
    values = np.column_stack([_by_scenario(fund, table, settings, mode) for mode in modes])
    errors = values - values[:, :1]
    return pd.DataFrame(
        {
            "mode": modes,
            "best_estimate": values.mean(axis=0),
            "error": errors.mean(axis=0),
            "error_ci95": half_width(errors, table.batch),
        }
    )


def time_value_by_factor(
    fund: Fund, table: ScenarioTable, settings: ValuationSettings
) -> pd.DataFrame:
    """The time value with one `factor` random at a time, their `interaction`, and the `total`."""
    central = project(fund, table.central(), mode=settings.mode).best_estimate[0]
    parts = {
        name: _by_scenario(fund, only(table, name), settings) - central for name in RISK_FACTORS
    }
    total = _by_scenario(fund, table, settings) - central
    parts |= {"interaction": total - sum(parts.values()), "total": total}
    values = np.column_stack(list(parts.values()))
    intervals = half_width(values, table.batch)
    return pd.DataFrame(
        {"factor": list(parts), "tvog": values.mean(axis=0), "tvog_ci95": intervals}
    )
