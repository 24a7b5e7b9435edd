"""Income, revaluation and trades. A sale takes the same share of every holding of its class."""

import numpy as np

from eurofund.alm.kernel.arithmetic import clip, ratio
from eurofund.alm.kernel.records import BONDS, CASH, EQUITY, LANES, PROPERTY, Record, State
from eurofund.compiled import step


@step
def _earn_on_bonds(
    market: Record, prices: np.ndarray, purchases: np.ndarray, position: Record, accounts: Record
) -> None:
    for i in range(LANES):
        kept, repaid = position.opening_bonds_kept[i], purchases[0].nominal[i]
        received, amortised = kept * market.bond_flows[i], kept * market.bond_amortisation[i]
        position.cash[i] += received + repaid + purchases[0].coupon[i]
        position.bonds_book[i] += amortised - repaid
        position.bonds_market[i] = kept * market.bond_value[i]
        accounts.bond_income[i] = received + amortised + purchases[0].coupon[i]
    for left in range(len(purchases) - 1):
        now, before = purchases[left], purchases[left + 1]
        for i in range(LANES):
            now.nominal[i], now.coupon[i] = before.nominal[i], before.coupon[i]
            flow = now.nominal[i] + now.coupon[i]
            position.bonds_market[i] += flow * prices[left, i]
    newest = purchases[len(purchases) - 1]
    for i in range(LANES):
        newest.nominal[i] = newest.coupon[i] = 0.0


@step
def earn(
    rules: Record,
    market: Record,
    prices: np.ndarray,
    purchases: np.ndarray,
    position: Record,
    accounts: Record,
    gains: np.ndarray,
) -> None:
    """Carry the opening holdings to the year end. Cash interest waits for the year's flows."""
    for i in range(LANES):
        gains[BONDS, i] -= market.opening_deflator[i] * position.bonds_market[i]
        gains[BONDS, i] -= market.deflator[i] * position.cash[i]
        accounts.cash_interest[i] = position.cash[i] * market.cash_rate[i]
        gains[CASH, i] += market.deflator[i] * (position.cash[i] + accounts.cash_interest[i])
        gains[CASH, i] -= market.opening_deflator[i] * position.cash[i]
        # Until the end of this step, `market_return` holds the opening value.
        accounts.market_return[i] = position.bonds_market[i] + position.cash[i]
        accounts.market_return[i] += position.equity_market[i] + position.property_market[i]
    _earn_on_bonds(market, prices, purchases, position, accounts)
    for i in range(LANES):
        opening, closing = market.opening_deflator[i], market.deflator[i]
        gains[BONDS, i] += closing * (position.bonds_market[i] + position.cash[i])
        equity = position.equity_market[i] * market.equity_growth[i]
        buildings = position.property_market[i] * market.property_growth[i]
        gains[EQUITY, i] += closing * equity - opening * position.equity_market[i]
        gains[PROPERTY, i] += closing * buildings - opening * position.property_market[i]
        held = position.bonds_market[i] + equity + buildings + position.cash[i]
        growth = ratio(held + accounts.cash_interest[i], accounts.market_return[i], np.nan)
        accounts.market_return[i] = market.cash_rate[i] if np.isnan(growth) else growth - 1
        dividends = equity * min(rules.equity_yield * market.dividend_factor[i], 1.0)
        rents = buildings * rules.property_yield
        position.equity_market[i], position.property_market[i] = (
            equity - dividends,
            buildings - rents,
        )
        position.cash[i] += dividends + rents
        accounts.dividends_and_rents[i] = dividends + rents


@step
def mark_to_market(position: Record, accounts: Record) -> None:
    """Under market-value accounting, every gain is income."""
    for i in range(LANES):
        accounts.realised_gains[i] += (
            (position.bonds_market[i] - position.bonds_book[i])
            + (position.equity_market[i] - position.equity_book[i])
            + (position.property_market[i] - position.property_book[i])
        )
        position.bonds_book[i] = position.bonds_market[i]
        position.equity_book[i] = position.equity_market[i]
        position.property_book[i] = position.property_market[i]


@step
def unrealised_gains(position: Record, i: int) -> float:
    """On equity and on property, each where it shows a gain."""
    return max(position.equity_market[i] - position.equity_book[i], 0.0) + max(
        position.property_market[i] - position.property_book[i], 0.0
    )


@step
def realise(share: float, position: Record, i: int) -> float:
    """Sell and buy back a share of equity and property, where they show a gain. Return the gain."""
    on_equity = max(position.equity_market[i] - position.equity_book[i], 0.0)
    on_property = max(position.property_market[i] - position.property_book[i], 0.0)
    position.equity_book[i] += share * on_equity
    position.property_book[i] += share * on_property
    position.opening_equity_kept[i] *= 1 - share if on_equity > 0 else 1.0
    position.opening_property_kept[i] *= 1 - share if on_property > 0 else 1.0
    return share * (on_equity + on_property)


@step
def _trade(market: float, book: float, target: float) -> tuple[float, float, float]:
    """To reach `target`: the share of the holdings kept, the amount bought, and the gain."""
    kept = clip(ratio(target, market, 1.0), 0.0, 1.0)
    return kept, target - kept * market, (1 - kept) * (market - book)


@step
def _buy_bonds(prices: np.ndarray, purchases: np.ndarray, trade: Record) -> None:
    """Keep the share `trade.before` of past purchases, and buy `trade.amount` at par."""
    last = len(purchases) - 1
    for i in range(LANES):
        trade.after[i] = 0.0
    for year in range(last + 1):
        for i in range(LANES):
            trade.after[i] += prices[year, i]
    for i in range(LANES):
        trade.after[i] = trade.amount[i] * (1 - prices[last, i]) / trade.after[i]  # the coupon
    for year in range(last + 1):
        flows = purchases[year]
        for i in range(LANES):
            flows.nominal[i] *= trade.before[i]
            flows.coupon[i] = flows.coupon[i] * trade.before[i] + trade.after[i]
    for i in range(LANES):
        purchases[last].nominal[i] = trade.amount[i]


@step
def rebalance(
    rules: Record,
    weights: np.ndarray,
    prices: np.ndarray,
    state: State,
    position: Record,
    accounts: Record,
) -> None:
    """Return to the target weights, leaving in cash what the year's maturities will take."""
    in_bonds, in_equity, in_property = weights[BONDS], weights[EQUITY], weights[PROPERTY]
    after_tax, trade = 1 - rules.tax_rate, state.scratch[0]
    for i in range(LANES):
        bonds, equity = position.bonds_market[i], position.equity_market[i]
        buildings = position.property_market[i]
        total = bonds + equity + buildings + position.cash[i]
        invested = max(total - accounts.maturing[i], 0.0)
        position.cash[i] = total - invested * (in_bonds + in_equity + in_property)

        kept, bought, gain = _trade(equity, position.equity_book[i], invested * in_equity)
        position.equity_market[i] = invested * in_equity
        position.equity_book[i] = kept * position.equity_book[i] + bought
        position.opening_equity_kept[i] *= kept
        accounts.realised_gains[i] += gain

        kept, bought, gain = _trade(buildings, position.property_book[i], invested * in_property)
        position.property_market[i] = invested * in_property
        position.property_book[i] = kept * position.property_book[i] + bought
        position.opening_property_kept[i] *= kept
        accounts.realised_gains[i] += gain

        kept, bought, gain = _trade(bonds, position.bonds_book[i], invested * in_bonds)
        position.bonds_market[i] = invested * in_bonds
        position.bonds_book[i] = kept * position.bonds_book[i] + bought
        position.opening_bonds_kept[i] *= kept
        trade.before[i], trade.amount[i] = kept, bought
        # The capitalisation reserve takes bonds' gains, and their losses until it is empty.
        reserved = max(gain, -position.capitalisation_reserve[i] / after_tax)
        position.capitalisation_reserve[i] += reserved * after_tax
        accounts.bond_gains_reserved[i] = reserved
        accounts.realised_gains[i] += gain - reserved
    _buy_bonds(prices, state.purchases, trade)
    if rules.realised_gains:
        for i in range(LANES):
            accounts.realised_gains[i] += realise(rules.realised_gains, position, i)
