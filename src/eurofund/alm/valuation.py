"""The Best Estimate, its parts and its interval."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from eurofund.alm.engine import Projection, project
from eurofund.alm.fund import Fund
from eurofund.parameters.valuation import ValuationSettings
from eurofund.scenarios.estimates import SCENARIOS_PER_CONTROL, Estimator, standard_error
from eurofund.scenarios.table import ScenarioTable


def estimator_of(projection: Projection, control_variates: bool = True) -> Estimator:
    """With too few scenarios to fit a slope to each investment gain, their sum is the control."""
    gains = projection.gains
    if len(gains) < SCENARIOS_PER_CONTROL * gains.shape[1]:
        gains = gains.sum(axis=1, keepdims=True)
    return Estimator(projection.batch, gains if control_variates else None)


@dataclass(frozen=True)
class Valuation:
    stochastic: Projection
    central: Projection
    estimator: Estimator
    lines: int

    @cached_property
    def by_group(self) -> pd.DataFrame:
        """One row per reporting group. Every column but the interval adds up to the fund's."""
        values = self.stochastic.by_group
        means = {name: self.estimator.mean(by_scenario) for name, by_scenario in values.items()}
        deterministic = self.central.by_group["best_estimate"][0]
        return self.stochastic.groups.assign(
            best_estimate=means["best_estimate"],
            best_estimate_ci95=self.estimator.half_width(values["best_estimate"]),
            guaranteed=means["best_estimate"] - means["discretionary"],
            discretionary=means["discretionary"],
            deterministic=deterministic,
            tvog=means["best_estimate"] - deterministic,
            **{name: means[name] for name in ("unit_linked", "expenses", "premiums")},
        )

    def metrics(self) -> dict[str, float]:
        """The keys of `valuation.json`. The leak is taken before any correction."""
        run = self.stochastic
        paid = run.best_estimate + run.shareholder_value + run.tax_value
        parts = ("best_estimate", "guaranteed", "discretionary", "deterministic", "tvog")
        figures: dict = {name: self.by_group[name].sum() for name in parts} | {
            "best_estimate_ci95": self.estimator.half_width(run.best_estimate),
            "assets": run.assets,
            "shareholder_value": self.estimator.mean(run.shareholder_value),
            "tax_value": self.estimator.mean(run.tax_value),
            "leak": run.assets - paid.mean(),
            "leak_standard_error": standard_error(paid, run.batch),
        }
        return {name: float(figure) for name, figure in figures.items()} | {"lines": self.lines}

    def present_values(self) -> pd.DataFrame:
        """One row per random scenario. The mean of `best_estimate_corrected` is the estimate."""
        run = self.stochastic
        return pd.DataFrame(
            {
                "scenario": np.arange(1, len(run.batch) + 1),
                "best_estimate": run.best_estimate,
                "guaranteed": run.best_estimate - run.discretionary,
                "discretionary": run.discretionary,
                "shareholder_value": run.shareholder_value,
                "tax_value": run.tax_value,
                "investment_gains": run.gains.sum(axis=1),
                "best_estimate_corrected": self.estimator.corrected(run.best_estimate),
                "batch": run.batch,
            }
        )


def value(
    fund: Fund,
    scenarios: ScenarioTable,
    settings: ValuationSettings | None = None,
    *,
    by: Sequence[str] = (),
    detail: Literal["mean", "paths"] | None = None,
) -> Valuation:
    """Value the fund on the scenarios, and on the central one for the time value of options."""
    settings = settings or ValuationSettings()
    stochastic, central = (
        project(fund, table, mode=settings.mode, by=by, detail=detail)
        for table in (scenarios, scenarios.central())
    )
    estimator = estimator_of(stochastic, settings.control_variates)
    return Valuation(stochastic, central, estimator, len(fund.book.lines))
