"""What a generative proxy is given about a closing, and what the engine's full run tells it.

Before a closing is run, its scenarios and its opening balance sheet are known, and so is one
deterministic run of its guarantees (Ebrotie, section 3.1.4). Nothing else enters its conditions.
"""

from typing import NamedTuple

import numpy as np

from eurofund.alm import Fund, project
from eurofund.alm.engine import Trail
from eurofund.alm.layout.market import market_rates
from eurofund.parameters.fund import UnitLinkedMix
from eurofund.portfolio.assets import BONDS, EQUITY, PROPERTY
from eurofund.proxies.features import smoothed
from eurofund.proxies.paths import DEFLATOR, SERIES, scenario_paths
from eurofund.scenarios import ScenarioTable

#: By scenario and year, after the scenario's own series.
BY_SCENARIO = ("target_rate", "unit_index")
#: The same in all scenarios and years. Amounts are shares of `size`, which is in euros.
OPENING = (
    *("equity_held", "property_held", "bond_gains", "equity_gains", "property_gains"),
    *("profit_sharing_reserve", "provisions", "own_funds", "surplus", "last_credited_rate"),
)
#: The same in all scenarios.
OUTLOOK = (
    *("central_deflator", "central_rate", "central_yield", "guaranteed_rate", "reserve"),
    *("unit_reserve", "euro_value", "unit_value", "bond_flows", *OPENING, "size"),
)
CONDITIONS = (*SERIES, *BY_SCENARIO, *OUTLOOK)
ACCOUNTS = ("book_yield", "flexing")
RESULTS = ("discretionary", "best_estimate")

_YIELDS = (-0.15, 0.3)  # a fund that has run off has a yield of no meaning
_DUST = 1e-3  # of the opening size: likewise for the ratio of two reserves


class ClosingData(NamedTuple):
    """The arguments of `GenerativeProxy.fit`. Those of several closings join on the first axis."""

    conditions: np.ndarray  # [scenario, year from 0, CONDITIONS]
    results: np.ndarray  # [scenario, RESULTS], in euros
    accounts: np.ndarray  # [scenario, year from 0, ACCOUNTS]


def column(conditions: np.ndarray, name: str) -> np.ndarray:
    return conditions[:, :, CONDITIONS.index(name)]


def _from_year_0(yearly: np.ndarray, first: float = 0.0) -> np.ndarray:
    return np.pad(yearly, ((0, 0), (1, 0)), constant_values=first)


def _reserves(trail: Trail) -> np.ndarray:
    return trail.positions["euro_reserve"] + trail.positions["annuity_reserve"]


def _book_assets(trail: Trail) -> np.ndarray:
    held = sum(trail.positions[f"{name}_book"] for name in ("bonds", "equity", "property"))
    return held + trail.positions["cash"]


def _book_yield(trail: Trail) -> np.ndarray:
    """Financial income over the year's mean book assets (Ebrotie, section 3.2.1)."""
    assets = _book_assets(trail)
    mean = np.maximum(assets[:, 1:] + assets[:, :-1], 1e-9) / 2
    return _from_year_0(np.clip(trail.accounts["financial_income"] / mean, *_YIELDS))


def _opening(fund: Fund, size: float, guarantees: float) -> dict[str, float]:
    assets, sheet = fund.assets, fund.balance_sheet
    held = assets.by_class(assets.market_value) / size
    gains = held - assets.by_class(assets.book_value) / size
    credited = fund.book.products["last_credited_rate"].dropna()
    return {
        "equity_held": held[EQUITY],
        "property_held": held[PROPERTY],
        "bond_gains": gains[BONDS],
        "equity_gains": gains[EQUITY],
        "property_gains": gains[PROPERTY],
        "profit_sharing_reserve": sum(sheet.profit_sharing_reserve) / size,
        "provisions": (sheet.depreciation_provision + sheet.liquidity_risk_provision) / size,
        "surplus": (fund.total_assets() - guarantees) / size,
        "last_credited_rate": float(credited.mean()) if len(credited) else 0.0,
        "size": size,
    }


def _outlook(fund: Fund, central: ScenarioTable) -> dict[str, np.ndarray | float]:
    steady = fund.replace(settings=fund.settings.model_copy(update={"dynamic_surrenders": "none"}))
    run = project(steady, central, mode="liabilities_only", detail="paths")
    assert run.trail is not None
    flows = {name: values.sum(axis=2) for name, values in run.trail.flows.items()}
    reserve, units = _reserves(run.trail), run.trail.positions["unit_linked_reserve"]
    size = max(reserve[0, 0] + units[0, 0], 1.0)
    paid = ("unit_deaths", "unit_surrenders", "unit_maturities", "final_units")
    unit_value = sum(flows[name] for name in paid) * central.deflator[:, 1:]
    due = (fund.assets.flows + fund.assets.floating).sum(axis=0)[: reserve.shape[1]]
    guarantee = flows["guaranteed_interest"] / np.maximum(flows["exposure"], _DUST * size)
    return _opening(fund, size, run.best_estimate[0]) | {
        "central_deflator": central.deflator,
        "central_rate": central.rate(10),
        "central_yield": _book_yield(run.trail),
        "guaranteed_rate": _from_year_0(guarantee),
        "reserve": reserve / size,
        "unit_reserve": units * central.deflator / size,
        "euro_value": _from_year_0(flows["value_best_estimate"] - unit_value) / size,
        "unit_value": _from_year_0(unit_value) / size,
        "bond_flows": np.pad(due, (0, reserve.shape[1] - len(due))) / size,
        "own_funds": (_book_assets(run.trail) - reserve)[0, 0] / size,
    }


def _unit_index(mix: UnitLinkedMix, table: ScenarioTable) -> np.ndarray:
    """The deflated price of units, whose mean is 1."""
    term = mix.bond_duration
    growth = (
        mix.equity * table.equity[:, 1:] / table.equity[:, :-1]
        + mix.property * table.property[:, 1:] / table.property[:, :-1]
        + mix.bonds * table.price(term - 1)[:, 1:] / table.price(term)[:, :-1]
        + (1 - mix.equity - mix.property - mix.bonds) / table.price(1)[:, :-1]
    )
    return _from_year_0(np.cumprod(growth, axis=1), 1.0) * table.deflator


def closing_conditions(fund: Fund, table: ScenarioTable) -> np.ndarray:
    """[scenario, year from 0, input]: what a `GenerativeProxy` takes as its X."""
    paths, settings = scenario_paths(table), fund.settings
    rates = market_rates(settings.market_rate, table)
    named = _outlook(fund, table.central()) | {
        "target_rate": smoothed(rates, 2 / (settings.target_rate.years + 1), rates[:, 0]),
        "unit_index": _unit_index(settings.unit_linked, table),
    }
    more = [np.broadcast_to(named[name], rates.shape) for name in (*BY_SCENARIO, *OUTLOOK)]
    return np.concatenate([paths, np.stack(more, axis=2)], axis=2, dtype=np.float32)


def guarantees(conditions: np.ndarray) -> np.ndarray:
    """[scenario]: the deterministic flows, valued in each scenario. Their mean is known."""
    tilt = conditions[:, :, DEFLATOR] / column(conditions, "central_deflator")
    value = column(conditions, "euro_value") * tilt
    value += column(conditions, "unit_value") * column(conditions, "unit_index")
    return value.sum(axis=1, dtype=float) * column(conditions, "size")[:, 0]


def estimate(conditions: np.ndarray, values: np.ndarray) -> float:
    """One closing's Best Estimate from its present values, with `guarantees` as a control."""
    first = conditions[:1].astype(float)
    known = (column(first, "euro_value") + column(first, "unit_value")) * column(first, "size")
    return float(known.sum() + np.mean(values - guarantees(conditions)))


def closing_data(fund: Fund, scenarios: ScenarioTable) -> ClosingData:
    """Run the engine in full, and keep what a generative proxy learns from.

    The flexing coefficient is the reserve over the deterministic one (Ebrotie, equation 3.1).
    """
    conditions, run = closing_conditions(fund, scenarios), project(fund, scenarios, detail="paths")
    assert run.trail is not None
    reserve = np.maximum(_reserves(run.trail), 0) / column(conditions, "size")
    flexing = (reserve + _DUST) / (column(conditions, "reserve") + _DUST)
    return ClosingData(
        conditions,
        np.column_stack([run.discretionary, run.best_estimate]),
        np.stack([_book_yield(run.trail), flexing], axis=2).astype(np.float32),
    )
