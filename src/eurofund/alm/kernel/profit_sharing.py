"""Statutory profit sharing: the target rate, the levers, the legal minimum and the reserve."""

import numpy as np

from eurofund.alm.kernel import levers
from eurofund.alm.kernel.arithmetic import clip, ratio
from eurofund.alm.kernel.records import LANES, LEVERS, Liabilities, Management, Record, State
from eurofund.compiled import step

LEGAL_FINANCIAL_SHARE = 0.85  # Code des assurances, A132-11
LEGAL_TECHNICAL_SHARE = 0.90
# What must be credited beyond this rate, in a book that has nearly run off, is paid in cash.
HIGHEST_EXTRA_RATE = 0.25

_CONTRACTUAL, _EXPIRING_RESERVE, _RESERVE, _GAINS, _MARGIN = range(len(LEVERS))


@step
def _add_up_products(
    book: Liabilities, products: np.ndarray, accounts: Record, flows: np.ndarray
) -> None:
    for product in products:
        for i in range(LANES):
            product.base[i] = product.guaranteed_interest[i] = product.technical_balance[i] = 0.0
    for at in range(len(flows)):
        group, product = flows[at], products[book.group_products[at]]
        for i in range(LANES):
            balance = group.loadings[i] + group.annuity_result[i] - group.euro_expenses[i]
            product.base[i] += group.base[i]
            product.guaranteed_interest[i] += group.guaranteed_interest[i]
            product.technical_balance[i] += balance
            accounts.base[i] += group.base[i]
            accounts.gross_interest[i] += group.guaranteed_interest[i]
            accounts.technical_balance[i] += balance


@step
def _apply_clause(terms: Record, product: Record, accounts: Record) -> None:
    """What the clause owes beyond guaranteed interest. A technical loss counts in full."""
    for i in range(LANES):
        balance = product.technical_balance[i]
        owed = terms.profit_share * accounts.accounting_yield[i] * product.exposure[i]
        owed += terms.shares_technical * min(balance, terms.technical_share * balance)
        product.target[i] = ratio(owed, product.exposure[i], 0.0) - terms.reserve_loading
        owed -= product.guaranteed_interest[i]
        product.entitlement[i] = terms.contractual * max(owed, 0.0)
        accounts.contractual_share[i] += product.entitlement[i]
        accounts.shortfall[i] += max(-owed, 0.0)
        weight = ratio(product.exposure[i], accounts.exposure[i], 0.0)
        accounts.profit_share[i] += terms.profit_share * weight
        product.target_cost[i] = 0.0


@step
def _set_target(rules: Record, terms: Record, market: Record, product: Record) -> None:
    for i in range(LANES):
        average = market.average_market_rate[i] + terms.target_spread
        last = average if np.isnan(product.credited[i]) else product.credited[i]
        blend = max(
            rules.market_weight * average + (1 - rules.market_weight) * last, rules.target_floor
        )
        product.target[i] = blend if np.isnan(terms.target_rate) else terms.target_rate


@step
def _cost_targets(year: int, book: Liabilities, state: State, accounts: Record) -> None:
    for at in range(len(book.segments)):
        segment, product = state.segments[at], state.products[book.segments[at].product]
        floor = book.floors[year, at]
        for i in range(LANES):
            segment.bonus[i] = max(product.target[i] - floor, 0.0)
            product.target_cost[i] += segment.bonus[i] * segment.base[i]
    for product in state.products:
        for i in range(LANES):
            product.gap[i] = product.target_cost[i]
            accounts.target_cost[i] += product.target_cost[i]
            accounts.gap[i] += product.target_cost[i]


@step
def _apply_legal_minimum(rules: Record, position: Record, accounts: Record) -> None:
    """Tested for the fund as a whole. A top-up serves the target first."""
    for i in range(LANES):
        balance = accounts.technical_balance[i]
        account = (
            LEGAL_FINANCIAL_SHARE * accounts.financial_income[i] * accounts.policyholders_share[i]
            + min(balance, LEGAL_TECHNICAL_SHARE * balance)
            - position.profit_sharing_debit[i]
        )
        position.profit_sharing_debit[i] = max(-account, 0.0)
        minimum = rules.legal_minimum * max(account - accounts.gross_interest[i], 0.0)
        for_target = accounts.from_gains[i] + accounts.from_margin[i]
        granted = accounts.contractual_share[i] + for_target
        accounts.legal_minimum[i], accounts.allotted[i] = minimum, max(granted, minimum)
        accounts.from_legal_minimum[i] = clip(minimum - granted, 0.0, accounts.gap[i])
        accounts.gap[i] -= accounts.from_legal_minimum[i]
        for_target += accounts.from_contract[i] + accounts.from_legal_minimum[i]
        accounts.set_aside[i] = max(accounts.allotted[i] - for_target, 0.0)


@step
def _roll_reserve(
    rules: Record, vintages: np.ndarray, work: Record, position: Record, accounts: Record
) -> None:
    """Oldest vintages leave first. The expiring one, and what passes the cap, must be credited."""
    for i in range(LANES):
        drawn = vintages[0, i] + accounts.from_reserve[i]
        closing = position.profit_sharing_reserve[i] - drawn + accounts.set_aside[i]
        excess = max(closing - rules.reserve_cap * accounts.base[i], 0.0)
        position.profit_sharing_reserve[i] = closing - excess
        accounts.released[i] = drawn + excess
        accounts.above_target[i] = vintages[0, i] - accounts.from_expiring_reserve[i] + excess
        work.amount[i] = accounts.from_reserve[i] + excess
    last = len(vintages) - 1
    for age in range(last):
        for i in range(LANES):
            taken = min(work.amount[i], vintages[age + 1, i])
            work.before[i] = vintages[age + 1, i] - taken
            work.amount[i] -= taken
        for i in range(LANES):
            vintages[age, i] = work.before[i]
    for i in range(LANES):
        vintages[last, i] = max(accounts.set_aside[i] - work.amount[i], 0.0)


@step
def _set_rates(book: Liabilities, state: State, accounts: Record) -> None:
    """Segments get the same share of their product's target, and the same rate on top."""
    work = state.scratch[0]
    levers.spread_gap(state.products, work, accounts)
    for i in range(LANES):
        extra = min(ratio(accounts.above_target[i], accounts.base[i], 0.0), HIGHEST_EXTRA_RATE)
        accounts.paid_in_cash[i] = accounts.above_target[i] - extra * accounts.base[i]
        work.amount[i] = extra
    for product in state.products:
        for i in range(LANES):
            product.reached[i] = 1 - ratio(product.gap[i], product.target_cost[i], 1.0)
    for at in range(len(book.segments)):
        segment, product = state.segments[at], state.products[book.segments[at].product]
        for i in range(LANES):
            segment.bonus[i] = segment.bonus[i] * product.reached[i] + work.amount[i]


@step
def share(
    year: int,
    book: Liabilities,
    management: Management,
    market: Record,
    state: State,
    position: Record,
    accounts: Record,
    flows: np.ndarray,
) -> None:
    """Set each segment's `bonus`: the rate that it gets above its guarantee."""
    rules, work = management.rules[0], state.scratch[0]
    _add_up_products(book, state.products, accounts, flows)
    for at in range(len(book.products)):
        _apply_clause(book.products[at], state.products[at], accounts)
        if not book.products[at].follows_clause:
            _set_target(rules, book.products[at], market, state.products[at])
    _cost_targets(year, book, state, accounts)
    for lever in management.levers:
        if lever == _CONTRACTUAL:
            levers.use_contractual_share(state.products, work, accounts)
        elif lever == _EXPIRING_RESERVE:
            levers.use_expiring_reserve(state.vintages, accounts)
        elif lever == _RESERVE:
            levers.use_reserve(rules, state.vintages, position, accounts)
        elif lever == _GAINS:
            levers.use_gains(rules, position, accounts)
        elif lever == _MARGIN:
            levers.use_margin(rules, accounts)
    _apply_legal_minimum(rules, position, accounts)
    _roll_reserve(rules, state.vintages, work, position, accounts)
    _set_rates(book, state, accounts)
