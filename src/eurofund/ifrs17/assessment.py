"""The Risk Adjustment by every method, side by side."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, get_args

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from eurofund.alm.fund import Fund
from eurofund.errors import InputError, notice
from eurofund.ifrs17 import measures, shocks
from eurofund.ifrs17.equivalent import equivalent_scenarios
from eurofund.ifrs17.estimate import Estimate
from eurofund.ifrs17.groups import GROUP
from eurofund.ifrs17.stochastic import BINOMIAL, Simulation
from eurofund.ifrs17.strands import Strands
from eurofund.mortality.surface import Surface
from eurofund.parameters.ifrs17 import Method, RiskAdjustmentSettings, RiskMeasure
from eurofund.parameters.solvency import SolvencySettings
from eurofund.portfolio.merging import merged
from eurofund.scenarios.table import ScenarioTable
from eurofund.seeds import stream

_BY_SHOCKS = ("cost_of_capital", "shocks")
_TOLERATED_ERROR = 0.25  # of the equivalent scenario, beyond the error's own interval


@dataclass(frozen=True)
class RiskAdjustment:
    """Amounts are in euros. A column that ends in `_ci95` is a half-width at 95%."""

    summary: dict[str, Any]  # the settings, the headline's `method`, and counts of the work done
    methods: pd.DataFrame  # one row per method and risk measure
    groups: pd.DataFrame  # the current estimate; the headline figure, alone and allocated
    charges: pd.DataFrame  # of the two methods by shocks, by risk
    run_off: pd.DataFrame  # of the headline figure, by group and year start
    paths: pd.DataFrame  # each stochastic method's present values, less their mean
    equivalents: pd.DataFrame  # each stochastic method on each equivalent scenario
    flows: pd.DataFrame  # deflated, by year: the mean, and each equivalent scenario's
    nested: pd.DataFrame  # each equivalent scenario against all scenarios

    def tables(self) -> dict[str, pd.DataFrame]:
        return {name: each for name, each in vars(self).items() if isinstance(each, pd.DataFrame)}

    def metrics(self) -> dict[str, float | None]:
        """The keys of `risk_adjustment.json`. A method that lacks its history is None."""
        rows = self.methods[self.methods["measure"].isin(["", self.summary["measure"]])]
        rows = rows.set_index("method")
        headline = rows.loc[self.summary["method"]]
        # The level to disclose (IFRS 17.119): shocks are scaled to theirs.
        levels = {"shocks": self.summary["confidence"], "cost_of_capital": headline["normal_level"]}
        return {
            "risk_adjustment": headline["amount"],
            "risk_adjustment_ci95": headline["amount_ci95"],
            "confidence": levels.get(self.summary["method"], headline["simulated_level"]),
            "current_estimate": self.groups["current_estimate"].sum(),
            **dict.fromkeys(get_args(Method)),
            **rows["amount"].to_dict(),
            "nested": self.nested.set_index("way")["nested"].get(
                self.summary["equivalent_scenario"]
            ),
        }


def _by_shocks(
    fund: Fund,
    strands: Strands,
    scenarios: ScenarioTable,
    estimate: Estimate,
    settings: RiskAdjustmentSettings,
    solvency: SolvencySettings,
) -> dict[str, shocks.Aggregate]:
    selection = shocks.Selection.of(fund, scenarios, solvency)
    size = float(ndtri(settings.confidence)) / shocks.SOLVENCY_QUANTILE
    whole = shocks.lasting_changes(fund, scenarios, selection, estimate, 1.0)
    if settings.shocks == "lasting":
        scaled = shocks.lasting_changes(fund, scenarios, selection, estimate, size)
    else:
        scaled = shocks.first_year_changes(fund, strands, scenarios, selection, estimate, size)
    return {
        "capital": shocks.aggregate(whole, estimate),
        "cost_of_capital": shocks.aggregate(whole, estimate, settings.cost_of_capital),
        "shocks": shocks.aggregate(scaled, estimate),
    }


def _measured(
    totals: Mapping[tuple[str, str], np.ndarray], confidence: float, seed: int
) -> pd.DataFrame:
    """One row per method, way and measure."""
    return pd.DataFrame(
        {
            "method": method,
            "way": way,
            "measure": measure,
            "amount": float(measures.adjustment(values, confidence, measure)),
            "amount_ci95": measures.sampling_error(
                values, confidence, measure, stream(seed, "risk adjustment bootstrap")
            ),
        }
        for (method, way), values in totals.items()
        for measure in get_args(RiskMeasure)
    )


def _against_nested(
    nested: np.ndarray, shortcuts: Mapping[str, np.ndarray], settings: RiskAdjustmentSettings
) -> pd.DataFrame:
    """A shortcut's `error` is that of its standard deviation, on the nested run's own paths."""
    rows = []
    for way, values in shortcuts.items() if len(nested) else ():
        same = values[: len(nested)]
        ratio, width = measures.spread_ratio(same, nested)
        amount = float(measures.adjustment(values, settings.confidence, settings.measure))
        correlation = np.corrcoef(same, nested)[0, 1] if same.std() * nested.std() else 1.0
        rows.append((way, amount, amount / (ratio or 1.0), ratio - 1, width, correlation))
    columns = ["way", "amount", "nested", "error", "error_ci95", "correlation"]
    return pd.DataFrame(rows, columns=columns).astype(
        {"way": "str"} | dict.fromkeys(columns[1:], float)
    )


def _warning(nested: pd.DataFrame, way: str) -> str:
    """Empty unless the nested run shows the equivalent scenario to be far off."""
    used = nested[nested["way"] == way]
    if not (used["error"].abs() - used["error_ci95"] > _TOLERATED_ERROR).any():
        return ""
    text = (
        f"On the equivalent scenario {way}, the stochastic Risk Adjustments are off by "
        f"{used['error'].iloc[0]:+.0%} against the nested run. Rely on the nested figure."
    )
    notice(text)
    return text


def _with_implied_levels(
    methods: pd.DataFrame, reference: np.ndarray, capital: float
) -> pd.DataFrame:
    """The confidence that each amount gives: on the paths, and on the shocks' normal law."""
    deviation = max(capital / shocks.SOLVENCY_QUANTILE, 1e-9)
    return methods.assign(
        simulated_level=[measures.implied_confidence(reference, x) for x in methods["amount"]],
        normal_level=ndtr(methods["amount"] / deviation),
    )


def _run_off_table(estimate: Estimate, amounts: np.ndarray) -> pd.DataFrame:
    years = len(amounts)
    return pd.DataFrame(
        {
            "group": np.repeat(estimate.names, years),
            "year": np.tile(np.arange(years), len(estimate.names)),
            "policies": estimate.policies.T.ravel(),
            "current_estimate": estimate.remaining.T.ravel(),
            "risk_adjustment": amounts.T.ravel(),
        }
    )


def risk_adjustment(
    fund: Fund,
    scenarios: ScenarioTable,
    settings: RiskAdjustmentSettings | None = None,
    *,
    surfaces: Mapping[str, Surface] | None = None,
    solvency: SolvencySettings | None = None,
    seed: int = 1,
) -> RiskAdjustment:
    """Of a fund whose book comes from `grouped_book`, on scenarios of the IFRS 17 curve.

    `surfaces` come from `mortality_surfaces`; `solvency` says how life shocks are selected.
    """
    settings, solvency = settings or RiskAdjustmentSettings(), solvency or SolvencySettings()
    surfaces, confidence, measure = surfaces or {}, settings.confidence, settings.measure
    if settings.method not in (*_BY_SHOCKS, BINOMIAL, *surfaces):
        raise InputError(
            f"risk_adjustment.method: {settings.method} needs a history of mortality. Give "
            "inputs.mortality_history, or choose another method."
        )
    strands = Strands.of(fund.book, scenarios.horizon())
    book = merged(fund.book, [GROUP, *solvency.groups])
    fund = fund.replace(book=book, boundary=settings.contract_boundary)
    estimate = Estimate.of(fund, scenarios)
    shocked = _by_shocks(fund, strands, scenarios, estimate, settings, solvency)

    ways, mean_flows = equivalent_scenarios(fund, scenarios, estimate.total)
    simulation = Simulation(fund, strands, surfaces, settings, seed)
    names, reference, way = simulation.methods, simulation.reference, settings.equivalent_scenario
    simulated = simulation.values(names, [each.table for each in ways.values()], settings.paths)
    values = {(m, w): simulated[i, j] for i, m in enumerate(names) for j, w in enumerate(ways)}
    totals = {key: by_group.sum(axis=1) for key, by_group in values.items()}
    equivalents = _measured(totals, confidence, seed)
    shortcuts = {name: totals[reference, name] for name in ways}
    nested = _against_nested(
        simulation.nested(scenarios, settings.nested_paths), shortcuts, settings
    )

    if settings.method in _BY_SHOCKS:
        alone, run_off = shocked[settings.method].alone, shocked[settings.method].run_off
    else:
        alone = measures.adjustment(values[reference, way], confidence, measure)
        total = measures.adjustment(totals[reference, way], confidence, measure)
        allocated = total * measures.contributions(values[reference, way])
        run_off = allocated * simulation.run_off(ways[way].table)
    rows = [(name, "", shocked[name].total, shocked[name].half_width) for name in _BY_SHOCKS]
    stochastic = equivalents[equivalents["way"] == way].drop(columns="way")
    methods = pd.concat([pd.DataFrame(rows, columns=stochastic.columns), stochastic])
    return RiskAdjustment(
        summary=settings.model_dump()
        | {
            "method": settings.method if settings.method in _BY_SHOCKS else reference,
            "reference": reference,
            "base": simulation.base,
            "warning": _warning(nested, way),
            "capital": shocked["capital"].total,
            "scenario_numbers": {name: each.number for name, each in ways.items()},
            "scenarios": len(scenarios),
            "lives": len(simulation.lives.number),
            "lines": len(strands.book.lines),
        },
        methods=_with_implied_levels(methods, totals[reference, way], shocked["capital"].total),
        groups=estimate.to_frame().assign(alone=alone, risk_adjustment=run_off[0]),
        charges=pd.concat([shocked[name].charges.assign(method=name) for name in _BY_SHOCKS]),
        run_off=_run_off_table(estimate, run_off),
        paths=pd.DataFrame({name: totals[name, way] - totals[name, way].mean() for name in names}),
        equivalents=equivalents,
        flows=pd.DataFrame(
            {"year": np.arange(1, len(mean_flows) + 1), "all_scenarios": mean_flows}
            | {name: each.flows for name, each in ways.items()}
        ),
        nested=nested,
    )
