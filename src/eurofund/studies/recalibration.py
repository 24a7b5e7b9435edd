"""The fund's value and solvency under each calibration, on the same random numbers."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from eurofund.alm import Fund, value
from eurofund.errors import InputError, notice
from eurofund.market.curve import Curve
from eurofund.market.rate_shocks import ShockedCurves
from eurofund.parameters.market import CalibrationSettings, ScenarioSettings
from eurofund.parameters.solvency import Regime, SolvencySettings
from eurofund.parameters.valuation import ValuationSettings
from eurofund.scenarios import ScenarioTable, calibrate, generate
from eurofund.scenarios.adjustments import explosions
from eurofund.scenarios.calibration import Calibration, priced
from eurofund.scenarios.diagnostics import rmse
from eurofund.scenarios.estimates import half_width
from eurofund.scenarios.validation import validate
from eurofund.solvency import Solvency, with_life_selection
from eurofund.solvency.assessment import conclude, rules_in_force
from eurofund.solvency.revaluation import revalue
from eurofund.studies.choices import CLOSING, Choice


@dataclass(frozen=True)
class Market:
    """What all the calibrations share."""

    basic: Curve  # models are fitted on it
    curve: Curve  # and scenarios drawn around this one
    equity_options: pd.DataFrame
    history: pd.DataFrame
    calibration: CalibrationSettings
    scenarios: ScenarioSettings
    seed: int

    def fitted(self, choice: Choice) -> tuple[Calibration, ScenarioTable]:
        fit = calibrate(
            self.basic,
            choice.quotes,
            self.equity_options,
            self.history,
            self.calibration,
            rate_model=choice.rate_model,
            equity_model=choice.equity_model,
        )
        return fit, generate(fit.models, self.curve, self.scenarios, seed=self.seed)


@dataclass(frozen=True)
class Basis:
    """How the fund is valued and assessed: as in the closing."""

    curves: ShockedCurves
    regime: Regime
    solvency: SolvencySettings
    valuation: ValuationSettings

    def assess(self, fund: Fund, scenarios: ScenarioTable) -> Solvency:
        rules = rules_in_force(self.regime, self.solvency)
        table = scenarios.rebased(self.curves.spot_with_va)
        fund = with_life_selection(fund, table, self.solvency, self.valuation.mode)
        found = revalue(fund, table, self.curves, self.solvency, rules, self.valuation)
        return conclude(fund, found, self.solvency, rules)


@dataclass(frozen=True)
class Study:
    results: pd.DataFrame  # one row per calibration; the closing's is first
    vols: pd.DataFrame  # the closing's basket, with `model_vol` under each `calibration`
    left_out: dict[str, str]  # why, by name

    def metrics(self) -> dict[str, float]:
        """Ranges are taken over the calibrations whose scenarios pass their tests."""
        results = self.results
        sound = results[(results["failed_tests"] == 0) | (results["family"] == CLOSING)]
        figures: dict = {"calibrations": len(sound), "left_out": len(self.left_out)}
        for name in ("best_estimate", "own_funds"):
            figures |= {
                name: float(results[name].iloc[0]),
                f"{name}_min": float(sound[name].min()),
                f"{name}_max": float(sound[name].max()),
            }
        return figures


def recalibrate(fund: Fund, market: Market, basis: Basis, choices: Iterable[Choice]) -> Study:
    """`choices` start with the closing's. Another that cannot be fitted is left out, and told."""
    rows: list[dict[str, Any]] = []
    vols, left_out = [], {}
    for choice in choices:
        try:
            if choice.obstacle:
                raise InputError(choice.obstacle)
            fit, table = market.fitted(choice)
            warnings = [*fit.warnings, *explosions(table)]
        except InputError as error:
            if not rows:
                raise
            left_out[choice.name] = " ".join(error.problems)
            notice(f"calibration_study leaves out {choice.name!r}: {left_out[choice.name]}")
            continue
        valued, solvency = value(fund, table, basis.valuation), basis.assess(fund, table)
        by_scenario = valued.estimator.corrected(valued.stochastic.best_estimate)
        if not rows:
            closing_basket, closing_values = fit.swaptions, by_scenario
        vols.append(
            priced(fit.models.rates, market.basic, closing_basket).assign(calibration=choice.name)
        )
        tests = validate(table, fit.swaptions, fit.equity_options, fit.models)
        figures = valued.metrics()
        rows.append(
            {
                "family": choice.family,
                "calibration": choice.name,
                "quotes": len(fit.swaptions),
                "swaption_rmse_bp": fit.metrics()["swaption_rmse_bp"],
                "closing_basket_rmse_bp": 1e4 * rmse(vols[-1], "normal_vol"),
                "failed_tests": int((~tests["passed"]).sum()),
                **{name: figures[name] for name in ("best_estimate", "best_estimate_ci95", "tvog")},
                "change_ci95": float(half_width(by_scenario - closing_values, table.batch)),
                "own_funds": solvency.own_funds,
                "scr": solvency.scr,
                "warnings": " ".join(warnings),
            }
        )
    return Study(pd.DataFrame(rows), pd.concat(vols), left_out)
