"""The yearly detail that goes with a valuation."""

import numpy as np
import pandas as pd

from eurofund.alm.engine import project
from eurofund.alm.fund import Fund
from eurofund.alm.statements import statements
from eurofund.alm.valuation import Valuation
from eurofund.errors import InputError
from eurofund.parameters.valuation import ValuationSettings
from eurofund.scenarios.summary import by_year
from eurofund.scenarios.table import ScenarioTable

SCENARIOS_FOR_QUANTILES = 512


def audit_trail(
    fund: Fund, scenarios: ScenarioTable, settings: ValuationSettings, valuation: Valuation
) -> pd.DataFrame:
    """The statements of the central scenario, of the mean, and of the scenarios to audit."""
    chosen = sorted(set(settings.audit_scenarios))
    if chosen and chosen[-1] > len(scenarios):
        raise InputError(
            f"valuation.audit_scenarios: there is no scenario {chosen[-1]}. "
            f"Choose from 1 to {len(scenarios)}."
        )
    parts = [statements(valuation.central, ["central"]), statements(valuation.stochastic, ["mean"])]
    if chosen:
        paths = scenarios.take([number - 1 for number in chosen])
        run = project(fund, paths, mode=settings.mode, detail="paths")
        parts.append(statements(run, [f"scenario {number}" for number in chosen]))
    return pd.concat(parts, ignore_index=True)


def cash_flows(trail: pd.DataFrame) -> pd.DataFrame:
    """The mean flows of an `audit_trail`, with one row per product and year."""
    rows = trail[(trail["scenario"] == "mean") & (trail["product"] != "")]
    names = rows["item"].str.lower().str.replace(r" \(.*\)", "", regex=True)
    rows = rows.assign(item=names.str.replace(r"\W+", "_", regex=True))
    wide = rows.pivot(index=["product", "year"], columns="item", values="amount")
    return wide[rows["item"].unique()].rename_axis(columns=None).reset_index()


def credited_rates(
    fund: Fund, scenarios: ScenarioTable, settings: ValuationSettings
) -> pd.DataFrame:
    """Quantiles of the fund's mean credited rate, for as long as every scenario has reserves."""
    paths = scenarios.take(slice(SCENARIOS_FOR_QUANTILES))
    trail = project(fund, paths, mode=settings.mode, detail="paths").trail
    assert trail is not None
    credited, base = (trail.flows[name].sum(axis=2) for name in ("credited", "base"))
    rates = by_year(credited / np.maximum(base, 1e-9), first_year=1)
    return rates[(base > 1e-9).all(axis=0)]
