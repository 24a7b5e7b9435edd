"""A fund: all that the engine needs besides scenarios. A shock turns one fund into another."""

import dataclasses
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from eurofund.errors import notice
from eurofund.parameters.fund import FundSettings
from eurofund.parameters.valuation import Boundary
from eurofund.portfolio.assets import CASH, ENGINE_CLASS, ENGINE_CLASSES, Assets
from eurofund.portfolio.balance_sheet import BalanceSheet
from eurofund.portfolio.book import Book, Origin

COST_COLUMNS = ("cost_per_policy", "cost_per_act", "cost_on_reserve")


@dataclass(frozen=True, eq=False)
class Fund:
    book: Book
    assets: Assets
    balance_sheet: BalanceSheet
    settings: FundSettings
    allocation: np.ndarray  # [year end, class]: target weights; the last row holds from then on
    boundary: Boundary = "solvency2"
    extra_cost_inflation: float = 0.0  # yearly, on costs per policy and per act
    past_market_rates: tuple[float, ...] = ()  # oldest first, for the target's moving average

    def replace(self, **changes: Any) -> Self:
        return dataclasses.replace(self, **changes)

    def total_assets(self) -> float:
        """At market value, unit-linked assets included."""
        units = self.book.cells.amounts[:, Origin.UNIT_LINKED_RESERVE].sum()
        return float(self.assets.market_value.sum() + units)

    def with_costs_scaled(self, factor: float) -> Self:
        """Every cost, that of investments included. Commissions are contractual, and stay."""
        products = self.book.products
        products = products.assign(**{name: products[name] * factor for name in COST_COLUMNS})
        cost = {"investment_cost": self.settings.investment_cost * factor}
        return self.replace(
            book=dataclasses.replace(self.book, products=products),
            settings=self.settings.model_copy(update=cost),
        )


def _target_weights(assets: Assets, allocation: Any) -> np.ndarray:
    values = assets.by_class(assets.market_value)
    initial = values / values.sum() if values.sum() > 0 else np.eye(len(ENGINE_CLASSES))[CASH]
    if allocation == "initial":
        return initial[None]
    by_year = allocation if isinstance(next(iter(allocation)), int) else {1: allocation}
    years = sorted(by_year)
    targets = [initial]
    for year in years:
        classes = [ENGINE_CLASS[name] for name in by_year[year]]
        targets.append(np.bincount(classes, list(by_year[year].values()), len(ENGINE_CLASSES)))
    ends = np.arange(1, years[-1] + 1)
    return np.column_stack([np.interp(ends, [0, *years], each) for each in np.transpose(targets)])


def build_fund(
    book: Book,
    assets: Assets,
    balance_sheet: BalanceSheet | None = None,
    settings: FundSettings | None = None,
    *,
    boundary: Boundary = "solvency2",
) -> Fund:
    """Put the parts together. Target weights are fixed here, so a shock does not move them."""
    balance_sheet, settings = balance_sheet or BalanceSheet(), settings or FundSettings()
    if settings.accounting == "market_value":
        if smoothing := sum(balance_sheet.profit_sharing_reserve):
            notice(
                f"Under market_value accounting, the profit-sharing reserve of {smoothing:,.0f}"
                " euros counts as own funds. Add it to the policies' reserves if it is theirs."
            )
        balance_sheet = dataclasses.replace(
            balance_sheet,
            profit_sharing_reserve=BalanceSheet().profit_sharing_reserve,
            capitalisation_reserve=0.0,
            depreciation_provision=0.0,
            liquidity_risk_provision=0.0,
            surplus_funds=0.0,
        )
    weights = _target_weights(assets, settings.allocation)
    return Fund(book, assets, balance_sheet, settings, weights, boundary)
