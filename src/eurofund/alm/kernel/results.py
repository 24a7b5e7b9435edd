"""Cash, the result, tax and dividends, the horizon, and present values."""

import numpy as np

from eurofund.alm.kernel.arithmetic import ratio
from eurofund.alm.kernel.records import CASH, FULL, LANES, UNIT_LINKED, Liabilities, Record, State
from eurofund.compiled import step


@step
def _paid_at_mid_year(flows: Record, i: int) -> float:
    benefits = flows.euro_deaths[i] + flows.euro_surrenders[i] + flows.annuities[i]
    return benefits + flows.costs[i] + flows.commissions[i]


@step
def settle_in_cash(
    market: Record, flows: np.ndarray, position: Record, accounts: Record, gains: np.ndarray
) -> None:
    """Flows at the start of the year earn or forgo a year of interest; those at mid-year, half."""
    for i in range(LANES):
        position.cash[i] += accounts.cash_interest[i]
    for group in flows:
        for i in range(LANES):
            received, paid = (
                group.premiums[i] - group.unit_purchases[i],
                _paid_at_mid_year(group, i),
            )
            interest = received * market.cash_rate[i] - paid * market.half_year_rate[i]
            position.cash[i] += received - paid + interest + group.unit_charges[i]
            accounts.cash_interest[i] += interest
            accounts.exposure[i] += group.exposure[i]
        for i in range(LANES):
            opening, closing = market.opening_deflator[i], market.deflator[i]
            received = group.premiums[i] - group.unit_purchases[i]
            gains[CASH, i] += received * (closing * (1 + market.cash_rate[i]) - opening)
            gains[UNIT_LINKED, i] += group.units_invested[i] * (
                closing * market.unit_growth[i] - opening
            )


@step
def close_accounts(
    values: np.ndarray, position: Record, accounts: Record, flows: np.ndarray
) -> None:
    """Pay what falls due at the year end, and add up the reserves and the result."""
    for i in range(LANES):
        position.euro_reserve[i] = position.annuity_reserve[i] = 0.0
        position.unit_linked_reserve[i] = 0.0
        accounts.result[i] = (
            accounts.financial_income[i] - accounts.set_aside[i] + accounts.released[i]
        )
    for at in range(len(flows)):
        group, value = flows[at], values[at]
        for i in range(LANES):
            group.reserve_payments[i] = accounts.paid_in_cash[i] * value.weight[i]
        for i in range(LANES):
            paid = group.euro_maturities[i] + group.levies[i] + group.reserve_payments[i]
            position.cash[i] += (
                group.converted_units[i] - paid - group.c3s[i] - group.investment_costs[i]
            )
            position.euro_reserve[i] += group.euro_reserve[i]
            position.annuity_reserve[i] += group.annuity_reserve[i]
            position.unit_linked_reserve[i] += group.unit_linked_reserve[i]
            accounts.result[i] += (
                (group.loadings[i] + group.unit_linked_loadings[i] + group.annuity_result[i])
                - (group.costs[i] + group.commissions[i] + group.c3s[i])
                - (
                    group.guaranteed_interest[i]
                    + group.profit_sharing[i]
                    + group.reserve_payments[i]
                )
            )


@step
def _book_assets(position: Record, i: int) -> float:
    """Of the general fund, net of provisions."""
    gross = position.bonds_book[i] + position.equity_book[i] + position.property_book[i]
    provided = position.depreciation_provision[i] + position.liquidity_risk_provision[i]
    return gross + position.cash[i] - provided


@step
def _technical_reserves(position: Record, i: int) -> float:
    return (
        position.euro_reserve[i] + position.annuity_reserve[i] + position.profit_sharing_reserve[i]
    )


@step
def tax_and_pay_out(rules: Record, totals: Record, position: Record, accounts: Record) -> None:
    """In a valuation shareholders take or make up the whole result; in a plan they inject nothing.

    Gains put in the capitalisation reserve are taxed, and the reserve bears that tax.
    """
    for i in range(LANES):
        reserved = accounts.bond_gains_reserved[i]
        taxable = accounts.result[i] + reserved - position.tax_loss[i]
        position.tax_loss[i] = max(-taxable, 0.0)
        accounts.tax[i] = rules.tax_rate * max(taxable, 0.0)
        accounts.reserve_tax[i] = rules.tax_rate * reserved
        net = accounts.result[i] + accounts.reserve_tax[i] - accounts.tax[i]
        planned = rules.dividend_share * max(net, 0.0) + rules.dividend_amount
        accounts.dividend[i] = planned if rules.planned_dividends else net
        position.own_funds[i] += net - accounts.dividend[i]
        position.cash[i] -= accounts.tax[i] + accounts.dividend[i]
        funds = position.own_funds[i] + position.capitalisation_reserve[i]
        gap = _book_assets(position, i) - _technical_reserves(position, i) - funds
        totals.balance_gap[i] = max(totals.balance_gap[i], abs(gap))


@step
def _release_profits_credited(
    year: int, book: Liabilities, market: Record, state: State, flows: np.ndarray
) -> None:
    """The part of the final reserves that lies above the guaranteed ones is discretionary."""
    for terms in book.segments:
        group = flows[terms.group]
        for index in range(terms.first_pot, terms.end_pot):
            pot = state.pots[index]
            for i in range(LANES):
                above = pot.units[i] * (pot.euro[i] - pot.guaranteed[i])
                group.value_discretionary[i] += above * market.deflator[i]
        for index in range(terms.first_annuity, terms.end_annuity):
            annuity, factor = state.annuities[index], book.annuity_years[year, index].closing_factor
            for i in range(LANES):
                above = factor * (annuity.amount[i] - annuity.guaranteed[i])
                group.value_discretionary[i] += above * market.deflator[i]


@step
def liquidate(
    year: int,
    rules: Record,
    book: Liabilities,
    market: Record,
    state: State,
    position: Record,
    accounts: Record,
    flows: np.ndarray,
) -> None:
    """Policyholders get their reserves, the profit-sharing reserve and their share of the gains."""
    shared = state.scratch[0]
    _release_profits_credited(year, book, market, state, flows)
    for i in range(LANES):
        assets = position.bonds_market[i] + position.equity_market[i]
        assets += position.property_market[i] + position.cash[i]
        gains, technical = assets - _book_assets(position, i), _technical_reserves(position, i)
        funds = technical + max(position.own_funds[i] + position.capitalisation_reserve[i], 0.0)
        of_gains = max(gains, 0.0) * accounts.profit_share[i] * ratio(technical, funds, 0.0)
        shared.amount[i] = of_gains + position.profit_sharing_reserve[i] * (rules.crediting == FULL)
        accounts.final_tax[i] = rules.tax_rate * max(gains - of_gains - position.tax_loss[i], 0.0)
        reserves = position.euro_reserve[i] + position.annuity_reserve[i]
        accounts.final_dividend[i] = assets - reserves - shared.amount[i] - accounts.final_tax[i]
    for at in range(len(flows)):
        group, value = flows[at], state.values[at]
        for i in range(LANES):
            group.reserve_payments[i] += shared.amount[i] * value.weight[i]
            group.final_payments[i] = group.euro_reserve[i] + group.annuity_reserve[i]
            group.final_units[i] = group.unit_linked_reserve[i]


@step
def discount(
    market: Record, values: np.ndarray, totals: Record, accounts: Record, flows: np.ndarray
) -> None:
    for at in range(len(flows)):
        group, value = flows[at], values[at]
        for i in range(LANES):
            opening, middle = market.opening_deflator[i], market.middle_deflator[i]
            closing = market.deflator[i]
            units = group.unit_deaths[i] + group.unit_surrenders[i] + group.unit_maturities[i]
            units += group.final_units[i]
            euros = group.euro_maturities[i] + group.levies[i] + group.reserve_payments[i]
            euros += group.final_payments[i]
            late_expenses = group.c3s[i] + group.investment_costs[i]
            expenses = group.costs[i] + group.commissions[i]
            group.value_best_estimate[i] = (
                middle * _paid_at_mid_year(group, i)
                + closing * (units + euros + late_expenses)
                - opening * group.premiums[i]
            )
            group.value_discretionary[i] += closing * group.reserve_payments[i]
            value.best_estimate[i] += group.value_best_estimate[i]
            value.discretionary[i] += group.value_discretionary[i]
            value.expenses[i] += middle * expenses + closing * late_expenses
            value.premiums[i] += opening * group.premiums[i]
            value.unit_linked[i] += (
                closing * (units + group.converted_units[i])
                + middle * (expenses - group.euro_expenses[i])
                - opening * group.unit_purchases[i]
            )
    for i in range(LANES):
        closing = market.deflator[i]
        totals.shareholder_value[i] += closing * (accounts.dividend[i] + accounts.final_dividend[i])
        totals.tax_value[i] += closing * (accounts.tax[i] + accounts.final_tax[i])
