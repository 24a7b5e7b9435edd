"""From the shocks' losses to the SCR and the MCR."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from eurofund.solvency import law
from eurofund.solvency.shocks import CURRENCY

Losses = Mapping[str, float]  # by shock; a gain is negative, and a shock left out costs nothing
LAPSES = ("lapse_up", "lapse_down", "mass_lapse")
_TYPES = np.array([[1, law.TYPE_CORRELATION], [law.TYPE_CORRELATION, 1]])


def correlated(charges: Sequence[Any], correlations: np.ndarray) -> Any:
    """Of numbers, or of arrays of one shape."""
    stacked = np.array(charges, dtype=float)
    return np.sqrt(np.einsum("i...,ij,j...->...", stacked, correlations, stacked))


@dataclass(frozen=True)
class Charges:
    """By shock, risk and module, and the `bscr`."""

    gross: dict[str, float]
    net: dict[str, float]
    interest: str  # the shock retained
    lapse: str


def _tree(losses: Losses, interest: str, lapse: str, rules: law.Rules) -> dict[str, float]:
    shocks = (
        *("interest_up", "interest_down", "equity_type1", "equity_type2", *law.MARKET_RISKS),
        *("cash", "receivables", *LAPSES, *law.LIFE_RISKS, *losses),
    )
    charge = {name: max(losses.get(name, 0.0), 0.0) for name in shocks}
    charge |= {
        "interest": charge[interest],
        "equity": correlated([charge["equity_type1"], charge["equity_type2"]], _TYPES),
        "currency": sum(loss for name, loss in charge.items() if name.startswith(CURRENCY)),
        "default": correlated([charge["cash"], charge["receivables"]], _TYPES),
        "lapse": charge[lapse],
    }
    correlations = law.market_correlations(interest == "interest_up", rules)
    charge["market"] = correlated([charge[name] for name in law.MARKET_RISKS], correlations)
    charge["life"] = correlated([charge[name] for name in law.LIFE_RISKS], law.LIFE_CORRELATIONS)
    charge["bscr"] = correlated([charge[name] for name in law.MODULES], law.MODULE_CORRELATIONS)
    return {name: float(amount) for name, amount in charge.items()}


def aggregate(gross: Losses, net: Losses, rules: law.Rules) -> Charges:
    """Rate and lapse shocks are chosen on net losses (Art. 165(2), 142(7)); in a tie, on gross."""

    def worst(*names: str) -> str:
        return max(names, key=lambda name: (max(net.get(name, 0.0), 0.0), gross.get(name, 0.0)))

    retained = worst("interest_down", "interest_up"), worst(*LAPSES)
    return Charges(_tree(gross, *retained, rules), _tree(net, *retained, rules), *retained)


def operational_charge(
    bscr: Any, provisions: Any, premiums: Any, earlier_premiums: Any, unit_linked_expenses: Any
) -> Any:
    """Art. 204. Provisions and premiums leave out unit-linked business."""
    on_premiums = 0.04 * (premiums + np.maximum(premiums - 1.2 * earlier_premiums, 0))
    on_provisions = 0.0045 * np.maximum(provisions, 0)
    basic = np.minimum(0.3 * bscr, np.maximum(on_premiums, on_provisions))
    return basic + 0.25 * unit_linked_expenses


def provisions_adjustment(bscr: Any, net_bscr: Any, discretionary: Any) -> Any:
    """The loss-absorbing capacity of technical provisions (Art. 206): never positive."""
    return 0.0 - np.maximum(np.minimum(bscr - net_bscr, discretionary), 0)


def deferred_tax(taxable: float, rate: float, recovery: float) -> float:
    """The net liability on these differences. An asset counts as far as it is recoverable."""
    return rate * taxable * (1.0 if taxable > 0 else recovery)


def tax_adjustment(loss: float, taxable: float, rate: float, recovery: float) -> float:
    """The loss-absorbing capacity of deferred taxes (Art. 207): never positive."""
    return deferred_tax(taxable - loss, rate, recovery) - deferred_tax(taxable, rate, recovery)


def linear_mcr(
    guaranteed: float, discretionary: float, unit_linked: float, at_risk: float
) -> float:
    """Art. 251."""
    amounts = np.maximum([guaranteed, discretionary, unit_linked, at_risk], 0)
    return float(amounts @ [0.037, -0.052, 0.007, 0.0007])


def mcr_corridor(scr: float) -> tuple[float, float]:
    """Art. 248."""
    return 0.25 * scr, 0.45 * scr
