"""Costs, commissions and the turnover tax."""

import numpy as np

from eurofund.alm.kernel.arithmetic import ratio
from eurofund.alm.kernel.records import (
    GIVEN_RATES,
    GUARANTEE_ONLY,
    LANES,
    Liabilities,
    Record,
)
from eurofund.compiled import step


@step
def _charge_group(terms: Record, market: Record, product: Record, flows: Record) -> None:
    """Costs per policy fall on euros and units in proportion to the product's reserves."""
    for i in range(LANES):
        euros, reserves = flows.exposure[i], flows.exposure[i] + flows.unit_exposure[i]
        per_policy = terms.cost_per_policy * flows.policies[i] + terms.cost_per_act * flows.exits[i]
        per_policy *= market.price_level[i] * market.cost_factor[i]
        on_reserves = terms.cost_on_reserve * market.cost_factor[i]
        flows.costs[i] = per_policy + on_reserves * reserves
        flows.commissions[i] = (
            terms.commission_rate * reserves + terms.premium_commission * flows.premiums[i]
        )
        euro_share = ratio(product.exposure[i], product.exposure[i] + product.unit_exposure[i], 1.0)
        flows.euro_expenses[i] = (
            per_policy * euro_share
            + (on_reserves + terms.commission_rate) * euros
            + terms.premium_commission * (flows.premiums[i] - flows.unit_linked_premiums[i])
        )


@step
def charge(book: Liabilities, market: Record, products: np.ndarray, flows: np.ndarray) -> None:
    """The expenses that leave at mid-year."""
    for product in products:
        for i in range(LANES):
            product.exposure[i] = product.unit_exposure[i] = 0.0
    for at in range(len(flows)):
        product, group = products[book.group_products[at]], flows[at]
        for i in range(LANES):
            product.exposure[i] += group.exposure[i]
            product.unit_exposure[i] += group.unit_exposure[i]
    for at in range(len(flows)):
        row = book.group_products[at]
        _charge_group(book.products[row], market, products[row], flows[at])


@step
def charge_on_investments(
    rules: Record,
    book: Liabilities,
    market: Record,
    values: np.ndarray,
    position: Record,
    accounts: Record,
    flows: np.ndarray,
) -> None:
    """Investment costs and the turnover tax, at the year end. They settle the financial income.

    Where liabilities run alone, both follow the reserves, so that lines stay independent.
    """
    alone = rules.crediting in (GIVEN_RATES, GUARANTEE_ONLY)
    for at in range(len(flows)):
        group, value = flows[at], values[at]
        for i in range(LANES):
            value.weight[i] = ratio(group.exposure[i], accounts.exposure[i], value.weight[i])
            assets = position.bonds_market[i] + position.equity_market[i]
            assets = max(assets + position.property_market[i] + position.cash[i], 0.0)
            charged = group.exposure[i] if alone else assets * value.weight[i]
            group.investment_costs[i] = rules.investment_cost * market.cost_factor[i] * charged
            accounts.investment_costs[i] += group.investment_costs[i]
    for i in range(LANES):
        accounts.financial_income[i] = (
            accounts.bond_income[i]
            + accounts.dividends_and_rents[i]
            + accounts.cash_interest[i]
            + accounts.realised_gains[i]
            - accounts.provision_charge[i]
            - accounts.investment_costs[i]
        )
        # Income on the assets that back own funds is not shared (A132-13 and A132-14).
        technical = accounts.exposure[i] + position.profit_sharing_reserve[i]
        funds = technical + max(position.own_funds[i] + position.capitalisation_reserve[i], 0.0)
        accounts.policyholders_share[i] = ratio(technical, funds, 0.0)
        accounts.accounting_yield[i] = ratio(accounts.financial_income[i], funds, 0.0)
    for at in range(len(flows)):
        group, rate = flows[at], book.products[book.group_products[at]].c3s_rate
        if rate:
            for i in range(LANES):
                earned = market.cash_rate[i] if alone else accounts.accounting_yield[i]
                group.c3s[i] = rate * (group.premiums[i] + max(earned, 0.0) * group.exposure[i])
