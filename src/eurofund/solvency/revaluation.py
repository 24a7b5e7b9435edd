"""The costly half of the calculation: the fund valued again under each shock."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from eurofund.alm.engine import project
from eurofund.alm.fund import Fund
from eurofund.alm.position import opening_position
from eurofund.alm.valuation import estimator_of
from eurofund.market.rate_shocks import ShockedCurves
from eurofund.parameters.solvency import SolvencySettings
from eurofund.parameters.valuation import ValuationSettings
from eurofund.progress import progress
from eurofund.scenarios.estimates import FOLDS
from eurofund.scenarios.table import ScenarioTable
from eurofund.solvency import law
from eurofund.solvency.run_off import RunOff, capital_at_risk, run_off
from eurofund.solvency.selection import has_life_selection, life_shocks, with_life_selection
from eurofund.solvency.shocks import Shock, market_shocks

BASE = "base"  # in place of a shock's name
_PARTS = ("best_estimate", "discretionary", "unit_linked", "expenses", "premiums")

# `assets` and `_PARTS`: first over all the scenarios, then without each fold of them in turn.
Values = dict[str, np.ndarray]


def values_of(fund: Fund, scenarios: ScenarioTable, settings: ValuationSettings) -> Values:
    run = project(fund, scenarios, mode=settings.mode)
    totals = np.column_stack([run.by_group[name].sum(axis=1) for name in _PARTS])
    corrected = estimator_of(run, settings.control_variates).corrected(totals)
    fold = np.unique(run.batch, return_inverse=True)[1] % FOLDS
    left_out = [-1, *range(fold.max() + 1)] if fold.any() else [-1]
    means = np.array([corrected[fold != each].mean(axis=0) for each in left_out])
    return {"assets": np.full(len(means), run.assets)} | dict(zip(_PARTS, means.T, strict=True))


def values_under(
    shocks: Mapping[str, Shock], fund: Fund, scenarios: ScenarioTable, settings: ValuationSettings
) -> dict[str, Values]:
    """With no shock, under `BASE`, and with each, on the same random numbers."""
    return {BASE: values_of(fund, scenarios, settings)} | {
        name: values_of(*shock(fund, scenarios), settings)
        for name, shock in progress(shocks.items(), len(shocks), "Valuing shocks")
    }


@dataclass(frozen=True)
class Revaluation:
    """All that the engine says of a fund. The rest of the calculation is arithmetic."""

    values: dict[str, Values]  # by shock
    reference: dict[str, Values]  # the life shocks of the risk margin's undertaking
    run_off: RunOff
    capital_at_risk: float
    accounting_equity: float  # with subordinated debt and the capitalisation reserve

    def to_json(self) -> dict[str, Any]:
        return dataclasses.asdict(self)

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        def arrays(value: Any) -> Any:
            if isinstance(value, dict):
                return {name: arrays(each) for name, each in value.items()}
            return np.array(value) if isinstance(value, list) else value

        return cls(**arrays(stored))


def _on(scenarios: ScenarioTable, curves: ShockedCurves) -> ScenarioTable:
    same = np.array_equal(scenarios.curve.spots, curves.spot_with_va.spots)
    return scenarios if same else scenarios.rebased(curves.spot_with_va)


def _fixed(shocked: Fund) -> Shock:
    return lambda _, table: (shocked, table)


def revalue(
    fund: Fund,
    scenarios: ScenarioTable,
    curves: ShockedCurves,
    settings: SolvencySettings,
    rules: law.Rules,
    valuation: ValuationSettings,
) -> Revaluation:
    """The scenarios are moved to the curves, if they lie on another."""
    table = _on(scenarios, curves)
    if not has_life_selection(fund):
        fund = with_life_selection(fund, table, settings, valuation.mode)
    # Each shocked fund is made once, so that its layout serves on both curves.
    life = {name: _fixed(shock(fund, table)[0]) for name, shock in life_shocks(fund).items()}
    market = market_shocks(fund, curves, table.breakeven, settings, rules)
    values = values_under(market | life, fund, table, valuation)
    basic = _on(table, curves.unadjusted())
    if basic is table or settings.conventions.adjusted_risk_margin:
        reference = {name: values[name] for name in (BASE, *life)}
    else:
        reference = values_under(life, fund, basic, valuation)
    opening = opening_position(fund)
    return Revaluation(
        values=values,
        reference=reference,
        run_off=run_off(fund, basic, valuation.mode),
        capital_at_risk=capital_at_risk(fund, table, settings.groups, valuation.mode),
        accounting_equity=opening["own_funds"] + opening["capitalisation_reserve"],
    )
