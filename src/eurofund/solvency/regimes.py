"""A closing under both regimes: what each one needs revalued, and the steps between them."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from eurofund.alm.fund import Fund
from eurofund.alm.repricing import on_curve
from eurofund.market.curve import Curve
from eurofund.market.extrapolation import (
    APPLICATION_RATIO,
    FIRST_SMOOTHING_POINT,
    sensitivity_ratio,
)
from eurofund.market.rate_shocks import ShockedCurves
from eurofund.parameters.solvency import Regime, SolvencySettings
from eurofund.parameters.valuation import ValuationSettings
from eurofund.portfolio.book import Origin
from eurofund.scenarios.table import ScenarioTable
from eurofund.solvency.assessment import conclude
from eurofund.solvency.law import RULES
from eurofund.solvency.revaluation import BASE, Revaluation, revalue, values_of
from eurofund.solvency.selection import selection_table, with_life_selection

# Each regime's batch also takes one of the bases in between, so that they cost alike.
_BETWEEN = {2016: "extrapolation", 2027: "adjustment"}
_LEAST_NOTIONAL_ADJUSTMENT = 0.0001


@dataclass(frozen=True)
class Batch:
    """One regime's revaluations."""

    own: Revaluation
    unadjusted: Revaluation  # with no volatility adjustment
    between: Revaluation
    selection: dict[str, list]
    profit_in_premiums: float  # Art. 260
    sensitivity_ratio: float  # the fund's own; Art. 51a

    def to_json(self) -> dict[str, Any]:
        return dataclasses.asdict(self)

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        parts: dict = {
            k: Revaluation.from_json(stored[k]) for k in ("own", "unadjusted", "between")
        }
        return cls(**stored | parts)


def _estimate(fund: Fund, table: ScenarioTable, valuation: ValuationSettings) -> float:
    return float(values_of(fund, table, valuation)["best_estimate"][0])


def _without_future_premiums(fund: Fund) -> Fund:
    amounts = fund.book.cells.amounts.copy()
    amounts[:, [Origin.ANNUAL_PREMIUM, Origin.FREE_PREMIUM]] = 0
    cells = dataclasses.replace(fund.book.cells, amounts=amounts)
    return fund.replace(book=dataclasses.replace(fund.book, cells=cells))


def _own_sensitivity_ratio(
    fund: Fund, table: ScenarioTable, basic: Curve, spread: float, valuation: ValuationSettings
) -> float:
    """Bonds bear the notional adjustment at every term; the estimate, on the liquid part."""
    notional = max(APPLICATION_RATIO * spread, _LEAST_NOTIONAL_ADJUSTMENT)
    cheaper = on_curve(fund, basic, basic.shifted(notional), table.breakeven)
    years = np.arange(1, len(basic.spots) + 1)
    raised = basic.discount(years) / (1 + notional) ** np.minimum(years, FIRST_SMOOTHING_POINT)
    before, after = (
        _estimate(fund, table.rebased(curve), valuation)
        for curve in (basic, Curve.from_prices(raised))
    )
    fall = (fund.assets.market_value - cheaper.assets.market_value).sum()
    return sensitivity_ratio(float(fall), before - after)


def revalue_batch(
    regime: Regime,
    fund: Fund,
    scenarios: ScenarioTable,
    bases: Mapping[str, ShockedCurves],
    risk_corrected_spread: float,
    settings: SolvencySettings,
    valuation: ValuationSettings,
) -> Batch:
    """Both regimes choose their life shocks on the closing's own scenarios, and so alike."""
    fund = with_life_selection(fund, scenarios, settings, valuation.mode)
    curves = bases[str(regime)]
    table = scenarios.rebased(curves.spot_with_va)
    own = revalue(fund, table, curves, settings, RULES[regime], valuation)
    paid_up = _estimate(_without_future_premiums(fund), table, valuation)
    selection = selection_table(fund, settings.groups)
    return Batch(
        own=own,
        unadjusted=revalue(fund, table, curves.unadjusted(), settings, RULES[regime], valuation),
        between=revalue(fund, table, bases[_BETWEEN[regime]], settings, RULES[2016], valuation),
        selection={name: selection[name].tolist() for name in selection},
        profit_in_premiums=max(paid_up - float(own.values[BASE]["best_estimate"][0]), 0.0),
        sensitivity_ratio=_own_sensitivity_ratio(
            fund, table, curves.spot, risk_corrected_spread, valuation
        ),
    )


def review_steps(
    fund: Fund, batches: Mapping[int, Batch], settings: SolvencySettings
) -> pd.DataFrame:
    """The position under the rules of 2016, then after each `step` to those of 2027."""
    former, review = batches[2016], batches[2027]
    correlation = RULES[2027].rate_spread_correlation
    steps = {
        "Rules of 2016": (former.own, RULES[2016]),
        "Extrapolation": (former.between, RULES[2016]),
        "Volatility adjustment": (review.between, RULES[2016]),
        "Rate shocks": (review.own, RULES[2016]),  # with the wider symmetric adjustment
        "Correlation": (
            review.own,
            dataclasses.replace(RULES[2016], rate_spread_correlation=correlation),
        ),
        "Risk margin": (review.own, RULES[2027]),
    }
    names = ("best_estimate", "risk_margin", "own_funds", "scr")
    rows = []
    for step, (found, rules) in steps.items():
        position = conclude(fund, found, settings, rules)
        rows.append({"step": step} | {name: getattr(position, name) for name in names})
    return pd.DataFrame(rows)
