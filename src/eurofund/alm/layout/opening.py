"""The management rules and the opening state, as the kernel's records."""

from dataclasses import dataclass

import numpy as np

from eurofund.alm.fund import Fund
from eurofund.alm.kernel import records as kinds
from eurofund.alm.kernel.records import Management
from eurofund.alm.layout.arrays import records
from eurofund.alm.layout.liabilities import Layout
from eurofund.alm.layout.memory import Memory
from eurofund.parameters.fund import DYNAMIC_SURRENDERS
from eurofund.portfolio.assets import BONDS, CASH, EQUITY, PROPERTY, Assets
from eurofund.portfolio.book import Origin


@dataclass(frozen=True)
class Dividends:
    """The plan for real-world years, in which shareholders inject nothing."""

    share: float = 0.0  # of a year's profit after tax
    amount: float = 0.0  # euros a year, whatever the result


def class_holdings(assets: Assets, engine_class: int) -> np.ndarray:
    """`DEPRECIABLE` records. A class that holds nothing of value has a last one for purchases."""
    rows = assets.engine_class == engine_class
    market, book = assets.market_value[rows], assets.book_value[rows]
    if market.sum() <= 0:
        market, book = np.append(market, 1.0), np.append(book, 0.0)
    return records(kinds.DEPRECIABLE, len(book), share=market / market.sum(), book_value=book)


def management(
    fund: Fund, horizon: int, crediting: int, dividends: Dividends | None, liquidates: bool
) -> Management:
    """Without `dividends`, shareholders take or make up the whole result."""
    settings, assets = fund.settings, fund.assets
    statutory, sharing = settings.accounting == "statutory", settings.profit_sharing
    law = (
        DYNAMIC_SURRENDERS["none"] if crediting == kinds.GUARANTEE_ONLY else settings.surrender_law
    )
    names = "mass_exit exit_starts inflow_starts most_inflow lowest_shift highest_shift"
    values = np.maximum(assets.by_class(assets.market_value), 1e-300)
    yields = assets.by_class(assets.market_value * assets.income_yield) / values
    plan = dividends or Dividends()
    rules = records(
        kinds.RULES,
        1,
        social_levy=settings.social_levy,
        tax_rate=settings.tax_rate,
        investment_cost=settings.investment_cost,
        realised_gains=settings.realised_gains,
        **dict(zip(names.split(), law, strict=True)),
        market_weight=settings.target_rate.market_weight,
        target_floor=settings.target_rate.floor,
        **sharing.model_dump(exclude={"levers"}),
        depreciation=statutory and settings.provisions.depreciation,
        depreciation_threshold=settings.provisions.depreciation_threshold,
        liquidity_risk=statutory and settings.provisions.liquidity_risk,
        equity_yield=yields[EQUITY],
        property_yield=yields[PROPERTY],
        crediting=crediting,
        planned_dividends=dividends is not None,
        dividend_share=plan.share,
        dividend_amount=plan.amount,
        liquidates=liquidates,
    )
    return Management(
        rules=rules,
        levers=np.array([kinds.LEVERS.index(lever) for lever in sharing.levers], dtype=np.int64),
        allocation=np.take(fund.allocation, np.arange(horizon), axis=0, mode="clip"),
        equities=class_holdings(assets, EQUITY),
        buildings=class_holdings(assets, PROPERTY),
    )


class Opening:
    """The fund at the valuation date, after any policies that leave at once have been paid."""

    def __init__(self, fund: Fund, layout: Layout) -> None:
        self.fund, self.layout = fund, layout
        terms, known, amounts = layout.terms, layout.known, layout.amounts
        euros, units = amounts[:, Origin.EURO_RESERVE], amounts[:, Origin.UNIT_LINKED_RESERVE]
        self.annuities = amounts[terms.annuities["line"], Origin.ANNUITY_AMOUNT]
        reserves = np.zeros(len(euros))
        reserves[terms.annuities["line"]] = (
            self.annuities * terms.annuity_years[0]["opening_factor"]
        )
        leaving, penalty = 1 - known.staying, known.rates[0]["penalty"][known.profile]
        self.units_paid = self._by_group(units * leaving * (1 - penalty))
        self.paid = self.units_paid + self._by_group(euros * leaving * (1 - penalty))
        self.weights = np.ones(len(self.paid)) / len(self.paid)
        for candidate in (units, euros + reserves):
            if candidate.sum() > 0:
                self.weights = self._by_group(candidate) / candidate.sum()
        self.position = self._position(
            cash_flow=units @ leaving - self.paid.sum(),
            euro_reserve=euros @ known.staying,
            annuity_reserve=reserves.sum(),
            unit_linked_reserve=units @ known.staying,
        )

    def _by_group(self, values: np.ndarray) -> np.ndarray:
        return np.bincount(self.layout.lines["group"], values, len(self.layout.groups))

    def _position(self, cash_flow: float, **reserves: float) -> dict[str, float]:
        assets, sheet = self.fund.assets, self.fund.balance_sheet
        market = assets.by_class(assets.market_value)
        statutory = self.fund.settings.accounting == "statutory"
        book = assets.by_class(assets.book_value) if statutory else market
        liabilities = {
            "profit_sharing_reserve": sum(sheet.profit_sharing_reserve),
            "capitalisation_reserve": sheet.capitalisation_reserve,
            "depreciation_provision": sheet.depreciation_provision,
            "liquidity_risk_provision": sheet.liquidity_risk_provision,
        }
        owed = reserves["euro_reserve"] + reserves["annuity_reserve"] + sum(liabilities.values())
        position = reserves | liabilities
        for name, at in (("bonds", BONDS), ("equity", EQUITY), ("property", PROPERTY)):
            position |= {f"{name}_market": market[at], f"{name}_book": book[at]}
            position[f"opening_{name}_kept"] = 1.0
        return position | {
            "cash": market[CASH] + cash_flow,
            "own_funds": book.sum() + cash_flow - owed,
            "tax_loss": sheet.tax_loss,
            "profit_sharing_debit": sheet.profit_sharing_debit,
        }

    def memory(self, detailed_years: int) -> Memory:
        """A block at the opening, with room for the detail of this many years, or of none."""
        terms, lines, origins = self.layout.terms, self.layout.lines, self.layout.pot_origins
        vintages = self.fund.balance_sheet.profit_sharing_reserve
        maturity = self.fund.settings.reinvestment_maturity
        memory = Memory.for_book(terms, maturity, len(vintages), detailed_years)
        state = memory.state
        credited = np.empty(len(terms.segments))
        credited[lines["segment"]] = lines["last_credited_rate"]
        for target, values in (
            (state.values["best_estimate"], self.paid),
            (state.values["unit_linked"], self.units_paid),
            (state.values["weight"], self.weights),
            (state.products["credited"], self.fund.book.products["last_credited_rate"].to_numpy()),
            (state.segments["credited"], credited),
            (state.pots["euro"], origins == Origin.EURO_RESERVE),
            (state.pots["guaranteed"], origins == Origin.EURO_RESERVE),
            (state.pots["unit_linked"], origins == Origin.UNIT_LINKED_RESERVE),
            (state.pots["units"], np.bincount(terms.stake_pots, terms.stake_units, len(origins))),
            (state.annuities["amount"], self.annuities),
            (state.annuities["guaranteed"], self.annuities),
            (state.vintages, np.array(vintages)),
        ):
            target[:] = values[:, None]
        state.in_force[:] = 1.0
        for name, amount in self.position.items():
            memory.ledger.positions[name][0] = amount
        return memory
