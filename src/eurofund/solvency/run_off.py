"""The fund's run-off in the central scenario, and the risk margin that follows from it."""

from collections.abc import Sequence

import numpy as np

from eurofund.alm.engine import project
from eurofund.alm.fund import Fund
from eurofund.parameters.valuation import Mode
from eurofund.portfolio.book import Origin
from eurofund.scenarios.table import ScenarioTable
from eurofund.solvency import law
from eurofund.solvency.capital import Charges, correlated, operational_charge, provisions_adjustment
from eurofund.solvency.selection import COLUMNS, group_columns

RunOff = dict[str, np.ndarray]  # by year start, from the valuation date


def run_off(fund: Fund, scenarios: ScenarioTable, mode: Mode = "full") -> RunOff:
    """Each life shock's driver, in the groups where it applies; and the fund's own amounts.

    The fund comes from `with_life_selection`. Values still to be paid are as seen at each date.
    """
    central = scenarios.central()
    run = project(fund, central, mode=mode, by=tuple(COLUMNS.values()), detail="mean")
    assert run.trail is not None
    flows = {name: series[0] for name, series in run.trail.flows.items()}  # [year, group]
    deflator = central.deflator[0][:, None]

    def still_due(deflated: np.ndarray) -> np.ndarray:
        return np.cumsum(deflated[::-1], axis=0)[::-1] / deflator[:-1]

    savings = flows["exposure"] + flows["unit_exposure"]
    estimate = still_due(flows["value_best_estimate"])
    expenses = still_due((flows["costs"] + flows["investment_costs"]) * deflator[1:])
    deaths = still_due((flows["euro_deaths"] + flows["unit_deaths"]) * deflator[1:])
    drivers = dict.fromkeys(COLUMNS, savings) | {"mortality": deaths, "longevity": estimate}
    units = run.trail.positions["unit_linked_reserve"][0, :-1]
    return {
        **{name: drivers[name] @ run.groups[column].to_numpy() for name, column in COLUMNS.items()},
        "expense": expenses.sum(axis=1),
        "best_estimate": estimate.sum(axis=1),
        "discretionary": still_due(flows["value_discretionary"]).sum(axis=1),
        "euro_estimate": estimate.sum(axis=1) - units,
        "unit_linked": units,
        "premiums": (flows["premiums"] - flows["unit_linked_premiums"]).sum(axis=1),
        "discount": deflator[1:, 0],
    }


def capital_at_risk(
    fund: Fund, scenarios: ScenarioTable, groups: Sequence[str], mode: Mode = "full"
) -> float:
    """What deaths would pay above the central Best Estimate, group by group (Art. 251)."""
    columns, book = group_columns(fund.book, groups), fund.book
    run = project(fund, scenarios.central(), mode=mode, by=columns[1:])
    reserves = book.by_line(Origin.EURO_RESERVE) + book.by_line(Origin.UNIT_LINKED_RESERVE)
    paid = book.lines.assign(paid=reserves).groupby(columns, dropna=False)["paid"].sum()
    both = run.groups.assign(estimate=run.by_group["best_estimate"][0]).join(paid, on=columns)
    return float((both["paid"] - both["estimate"]).clip(lower=0).sum())


def pattern(driver: np.ndarray) -> np.ndarray:
    """From 1. A driver that starts at nothing says nothing, so the charge then stays whole."""
    return np.maximum(driver, 0) / driver[0] if driver[0] > 0 else np.ones(len(driver))


def life_run_off(charges: dict[str, float], lapse: str, drivers: RunOff) -> np.ndarray:
    """The life module's charge at each year start."""
    names = [lapse if name == "lapse" else name for name in law.LIFE_RISKS]
    return correlated([charges[k] * pattern(drivers[k]) for k in names], law.LIFE_CORRELATIONS)


def future_scr(
    charges: Charges, drivers: RunOff, fund: Fund, euro_estimate: float, discretionary: float
) -> np.ndarray:
    """Of the reference undertaking (Art. 38): life and operational risks, with no deferred tax."""
    gross, net = (
        life_run_off(each, charges.lapse, drivers) for each in (charges.gross, charges.net)
    )
    sheet = fund.balance_sheet
    premiums = np.concatenate([sheet.earned_premiums[::-1], drivers["premiums"][:-1]])
    operational = operational_charge(
        gross,
        euro_estimate * pattern(drivers["euro_estimate"]),
        premiums[1:],
        premiums[:-1],
        sheet.unit_linked_expenses * pattern(drivers["unit_linked"]),
    )
    absorbed = provisions_adjustment(gross, net, discretionary * pattern(drivers["discretionary"]))
    return gross + absorbed + operational


def risk_margin(scr: np.ndarray, discount: np.ndarray, rules: law.Rules) -> float:
    """Art. 37. `scr` is at each year's start, and `discount` to its end."""
    decay = np.maximum(rules.yearly_decay ** np.arange(len(scr)), law.LEAST_DECAY)
    return float(rules.cost_of_capital * (decay * scr) @ discount)
