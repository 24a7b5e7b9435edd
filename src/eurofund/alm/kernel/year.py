"""The projection of one block of scenarios, year by year."""

import numpy as np

from eurofund.alm.kernel import (
    annuities,
    benefits,
    crediting,
    decrements,
    expenses,
    investments,
    premiums,
    profit_sharing,
    provisions,
    results,
)
from eurofund.alm.kernel.records import (
    FULL,
    GAIN_PERIODS,
    GIVEN_RATES,
    MARKET_VALUE,
    Block,
    Ledger,
    Liabilities,
    Management,
    Record,
    State,
)
from eurofund.compiled import kernel, step


@step
def _project_year(
    year: int,
    book: Liabilities,
    management: Management,
    block: Block,
    state: State,
    position: Record,
    accounts: Record,
    flows: np.ndarray,
) -> None:
    rules, market = management.rules[0], block.market[year]
    gains = state.gains[(year >= GAIN_PERIODS[0]) + (year >= GAIN_PERIODS[1])]

    # 1. Assets pay their income, and are revalued.
    investments.earn(rules, market, block.prices[year], state.purchases, position, accounts, gains)

    # 2. Premiums come in. Deaths, surrenders and annuities go out, and costs fall due.
    for segment in range(len(book.segments)):
        decrements.react_to_credited_rate(rules, market, state.segments[segment])
        premiums.receive_and_switch(year, segment, book, market, state.pots, flows)
        decrements.count_exits(year, segment, book, block, state)
        benefits.pay_exits(year, segment, book, market, state, accounts, flows)
        annuities.pay(year, segment, book, block, state, flows)
    expenses.charge(book, market, state.products, flows)
    results.settle_in_cash(market, flows, position, accounts, gains)

    # 3. Assets return to their target weights. Provisions follow.
    weights, prices = management.allocation[year], block.prices[year]
    if rules.crediting == MARKET_VALUE:
        investments.mark_to_market(position, accounts)
    else:
        investments.rebalance(rules, weights, prices, state, position, accounts)
    provisions.provide(management, state.scratch[0], position, accounts)
    expenses.charge_on_investments(rules, book, market, state.values, position, accounts, flows)

    # 4. Profits are shared and credited. Levies and maturities leave the fund.
    if rules.crediting == FULL:
        profit_sharing.share(year, book, management, market, state, position, accounts, flows)
    elif rules.crediting == MARKET_VALUE:
        crediting.share_market_return(year, book, state.segments, accounts)
    elif rules.crediting == GIVEN_RATES:
        crediting.apply_given_rates(book, block.given_bonus[year], state.segments)
    crediting.credit(year, rules, book, market, state, flows)
    annuities.convert(year, book, market, state, flows)

    # 5. The result is taxed and paid out.
    results.close_accounts(state.values, position, accounts, flows)
    results.tax_and_pay_out(rules, state.totals[0], position, accounts)
    if rules.crediting == MARKET_VALUE:  # trades make no income, so they can wait for all payments
        accounts.maturing[:] = 0.0
        investments.rebalance(rules, weights, prices, state, position, accounts)

    # 6. At the horizon, everything is paid out.
    if rules.liquidates and year == len(block.market) - 1:
        results.liquidate(year, rules, book, market, state, position, accounts, flows)
    results.discount(market, state.values, state.totals[0], accounts, flows)


@kernel
def project_block(
    book: Liabilities, management: Management, block: Block, state: State, ledger: Ledger
) -> None:
    detailed = len(ledger.positions) > 1
    for year in range(len(block.market)):
        slot, closing = (year, year + 1) if detailed else (0, 0)
        if detailed:
            for number in range(ledger.position_numbers.shape[1]):
                ledger.position_numbers[closing, number] = ledger.position_numbers[slot, number]
        for number in range(ledger.account_numbers.shape[1]):
            ledger.account_numbers[slot, number] = 0.0
        for number in range(ledger.flow_numbers.shape[1]):
            ledger.flow_numbers[slot, number] = 0.0
        position, accounts = ledger.positions[closing], ledger.accounts[slot]
        _project_year(year, book, management, block, state, position, accounts, ledger.flows[slot])
