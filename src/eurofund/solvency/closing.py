"""What a closing stores of its Solvency II position."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from eurofund.alm.fund import Fund
from eurofund.errors import notice
from eurofund.market.extrapolation import volatility_adjustment
from eurofund.parameters.solvency import Regime, SolvencySettings
from eurofund.solvency.assessment import Solvency, conclude, intervals, rules_in_force
from eurofund.solvency.regimes import Batch, review_steps
from eurofund.solvency.templates import templates
from eurofund.solvency.tree import charges_table


def _report_choices(fund: Fund, position: Solvency) -> None:
    if (stated := fund.balance_sheet.surplus_funds) > position.surplus_funds + 0.005:
        notice(
            f"balance_sheet: of the {stated:,.0f} euros of surplus_funds, "
            f"{position.surplus_funds:,.0f} count. They cannot exceed the discretionary benefits, "
            "nor the profit-sharing reserve less its expiring vintage."
        )


def _check_sensitivity_ratio(own: float, spread: float, settings: SolvencySettings) -> None:
    review = settings.review
    used = volatility_adjustment(spread, review)
    due = volatility_adjustment(spread, review.model_copy(update={"sensitivity_ratio": own}))
    if due != used:
        notice(
            f"The fund's credit spread sensitivity ratio is {own:.2f}, which makes the volatility "
            f"adjustment of 2027 {1e4 * due:.0f} bp, not {1e4 * used:.0f}. Set "
            "solvency.review.sensitivity_ratio to it."
        )


@dataclasses.dataclass(frozen=True)
class Closing:
    tables: dict[str, pd.DataFrame]
    summary: dict[str, Any]
    metrics: dict[str, float | None]


def close(
    fund: Fund,
    batches: Mapping[int, Batch],
    regime: Regime,
    risk_corrected_spread: float,
    settings: SolvencySettings,
) -> Closing:
    batch, rules = batches[regime], rules_in_force(regime, settings)
    position, unadjusted = (
        conclude(fund, found, settings, rules) for found in (batch.own, batch.unadjusted)
    )
    _report_choices(fund, position)
    _check_sensitivity_ratio(batches[2027].sensitivity_ratio, risk_corrected_spread, settings)
    names = ("best_estimate", "risk_margin", "own_funds", "scr", "mcr")
    years = np.arange(len(position.future_scr["drivers"]))
    tables = {
        "charges": charges_table(position, batch.own),
        "review": review_steps(fund, batches, settings),
        "adjustment": pd.DataFrame(
            {"case": case} | {name: getattr(each, name) for name in names}
            for case, each in (("With", position), ("Without", unadjusted))
        ),
        "future_scr": pd.DataFrame({"year": years, **position.future_scr}),
        "selection": pd.DataFrame(batch.selection),
        "templates": templates(fund, position, unadjusted, batch, settings),
    }
    summary = {
        "regime": regime,
        "risk_margins": position.risk_margins,
        "risk_margin_method": settings.risk_margin,
        "surplus_funds": position.surplus_funds,
        "sensitivity_ratio": batches[2027].sensitivity_ratio,
    }
    return Closing(
        tables, summary, position.metrics() | intervals(fund, batch.own, settings, rules)
    )
