"""The current estimate by group, and how it runs off."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from eurofund.alm.engine import project
from eurofund.alm.fund import Fund
from eurofund.alm.runner import Experience
from eurofund.alm.valuation import estimator_of
from eurofund.ifrs17.groups import GROUP, in_groups
from eurofund.market.curve import Curve
from eurofund.parameters.ifrs17 import RiskAdjustmentSettings
from eurofund.portfolio.book import Origin
from eurofund.scenarios.estimates import half_width
from eurofund.scenarios.table import ScenarioTable


def discount_curve(basic: Curve, adjusted: Curve, settings: RiskAdjustmentSettings) -> Curve:
    """Bottom-up (IFRS 17, B80), from the risk-free curves without and with the adjustment."""
    premium = settings.illiquidity_premium
    return adjusted if premium == "volatility_adjustment" else basic.shifted(premium)


def estimates(
    fund: Fund, scenarios: ScenarioTable, experience: Experience | None = None
) -> np.ndarray:
    """[scenario, group]: present values, corrected by the control variates."""
    run = project(fund, scenarios, by=[GROUP], experience=experience)
    return estimator_of(run).corrected(in_groups(run, run.by_group["best_estimate"]))


@dataclass(frozen=True)
class Estimate:
    """Yearly series are by [year start, group]: means over the scenarios, as seen at that date."""

    names: list[str]
    by_scenario: np.ndarray  # [scenario, group], corrected
    batch: np.ndarray
    remaining: np.ndarray  # the estimate of the flows still to come
    policies: np.ndarray
    savings: np.ndarray
    deaths: np.ndarray  # value of those still to be paid
    costs: np.ndarray  # likewise
    discount: np.ndarray  # [year start], and the horizon

    @classmethod
    def of(cls, fund: Fund, scenarios: ScenarioTable) -> Self:
        run = project(fund, scenarios, by=[GROUP], detail="mean")
        assert run.trail is not None
        flows = {name: in_groups(run, series[0]) for name, series in run.trail.flows.items()}
        values = estimator_of(run).corrected(in_groups(run, run.by_group["best_estimate"]))
        discount = scenarios.curve.discount(np.arange(scenarios.horizon() + 1))

        def to_come(present_values: np.ndarray) -> np.ndarray:
            return np.flip(np.flip(present_values, 0).cumsum(axis=0), 0) / discount[:-1, None]

        remaining = to_come(flows["value_best_estimate"])
        plain = np.where(remaining[0] == 0, 1.0, remaining[0])
        counts = pd.Series(fund.book.by_line(Origin.COUNT)).groupby(fund.book.lines[GROUP]).sum()
        mid_year = flows["policies"]
        return cls(
            names=list(counts.index),
            by_scenario=values,
            batch=run.batch,
            remaining=remaining
            + (values.mean(axis=0) - remaining[0]) * (remaining / plain).clip(0, 1),
            policies=np.vstack([counts.to_numpy(), (mid_year[:-1] + mid_year[1:]) / 2]),
            savings=flows["exposure"] + flows["unit_exposure"],
            deaths=to_come((flows["euro_deaths"] + flows["unit_deaths"]) * discount[1:, None]),
            costs=to_come((flows["costs"] + flows["investment_costs"]) * discount[1:, None]),
            discount=discount,
        )

    @property
    def total(self) -> float:
        return float(self.by_scenario.sum(axis=1).mean())

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "group": self.names,
                "policies": self.policies[0],
                "current_estimate": self.by_scenario.mean(axis=0),
                "current_estimate_ci95": half_width(self.by_scenario, self.batch),
            }
        )
