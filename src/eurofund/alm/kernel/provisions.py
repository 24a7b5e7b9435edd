"""Provisions for falls in the value of equity and property."""

import numpy as np

from eurofund.alm.kernel.records import LANES, Management, Record
from eurofund.compiled import step

LIQUIDITY_RISK_YEARS = 3  # over which the provision builds up (R343-5)


@step
def _add_depreciation(
    threshold: float,
    holdings: np.ndarray,
    market_value: np.ndarray,
    book_value: np.ndarray,
    opening_kept: np.ndarray,
    work: Record,
) -> None:
    """Holding by holding, the loss where it passes the threshold.

    Trades treat all holdings alike, so each one's book value is its opening one, scaled by
    sales, plus its share of the purchases.
    """
    opening = 0.0
    for holding in holdings:
        opening += holding.book_value
    for i in range(LANES):
        work.before[i] = opening_kept[i]
        work.after[i] = book_value[i] - opening_kept[i] * opening
    for holding in holdings:
        share, cost = holding.share, holding.book_value
        for i in range(LANES):
            book, market = cost * work.before[i] + share * work.after[i], share * market_value[i]
            work.amount[i] += book - market if market < (1 - threshold) * book else 0.0


@step
def provide(management: Management, work: Record, position: Record, accounts: Record) -> None:
    """The provision for lasting depreciation (PDD), then the one for liquidity risk (PRE)."""
    rules = management.rules[0]
    for i in range(LANES):
        work.amount[i] = 0.0
    if rules.depreciation:
        _add_depreciation(
            rules.depreciation_threshold,
            management.equities,
            position.equity_market,
            position.equity_book,
            position.opening_equity_kept,
            work,
        )
        _add_depreciation(
            rules.depreciation_threshold,
            management.buildings,
            position.property_market,
            position.property_book,
            position.opening_property_kept,
            work,
        )
    for i in range(LANES):
        depreciation, before = work.amount[i], position.liquidity_risk_provision[i]
        loss = position.equity_book[i] + position.property_book[i] - depreciation
        loss = max(loss - position.equity_market[i] - position.property_market[i], 0.0)
        liquidity = min(loss, before + loss / LIQUIDITY_RISK_YEARS) * rules.liquidity_risk
        accounts.provision_charge[i] = (
            depreciation - position.depreciation_provision[i] + liquidity - before
        )
        position.depreciation_provision[i] = depreciation
        position.liquidity_risk_provision[i] = liquidity
