"""The levers that close the gap between the guaranteed rates and the target rate.

`accounts.gap` is what the target still costs. A lever of the whole fund narrows every
product's gap in proportion, so products' own gaps need updating only when they are read.
"""

import numpy as np

from eurofund.alm.kernel.arithmetic import clip, ratio
from eurofund.alm.kernel.investments import realise, unrealised_gains
from eurofund.alm.kernel.records import LANES, Record
from eurofund.compiled import step


@step
def spread_gap(products: np.ndarray, work: Record, accounts: Record) -> None:
    """Bring each product's gap into line with the fund's."""
    for i in range(LANES):
        work.amount[i] = 0.0
    for product in products:
        for i in range(LANES):
            work.amount[i] += product.gap[i]
    for i in range(LANES):
        work.amount[i] = clip(ratio(accounts.gap[i], work.amount[i], 0.0), 0.0, 1.0)
    for product in products:
        for i in range(LANES):
            product.gap[i] *= work.amount[i]


@step
def use_contractual_share(products: np.ndarray, work: Record, accounts: Record) -> None:
    """Each product's entitlement serves its own target."""
    spread_gap(products, work, accounts)
    for product in products:
        for i in range(LANES):
            used = min(product.gap[i], product.entitlement[i])
            product.gap[i] -= used
            accounts.gap[i] = max(accounts.gap[i] - used, 0.0)
            accounts.from_contract[i] += used


@step
def use_expiring_reserve(vintages: np.ndarray, accounts: Record) -> None:
    for i in range(LANES):
        accounts.from_expiring_reserve[i] = min(accounts.gap[i], vintages[0, i])
        accounts.gap[i] -= accounts.from_expiring_reserve[i]


@step
def use_reserve(rules: Record, vintages: np.ndarray, position: Record, accounts: Record) -> None:
    for i in range(LANES):
        rest = position.profit_sharing_reserve[i] - vintages[0, i]
        free = min(rules.reserve_limit * rest, rest - rules.reserve_floor * accounts.base[i])
        accounts.from_reserve[i] = clip(free, 0.0, accounts.gap[i])
        accounts.gap[i] -= accounts.from_reserve[i]


@step
def use_gains(rules: Record, position: Record, accounts: Record) -> None:
    """Policyholders' share of a realised gain first covers guarantees that income did not."""
    for i in range(LANES):
        shared = accounts.profit_share[i] * accounts.policyholders_share[i]
        wanted = accounts.gap[i] + accounts.shortfall[i]
        share = min(ratio(wanted, shared * unrealised_gains(position, i), 0.0), rules.gains_limit)
        gain = realise(share, position, i)
        accounts.realised_gains[i] += gain
        accounts.financial_income[i] += gain
        accounts.from_gains[i] = clip(shared * gain - accounts.shortfall[i], 0.0, accounts.gap[i])
        accounts.gap[i] -= accounts.from_gains[i]


@step
def use_margin(rules: Record, accounts: Record) -> None:
    """The margin is what the euro business would leave to the insurer, before tax."""
    for i in range(LANES):
        margin = (
            accounts.financial_income[i] * accounts.policyholders_share[i]
            + accounts.technical_balance[i]
            - accounts.gross_interest[i]
            - accounts.contractual_share[i]
            - accounts.from_gains[i]
        )
        accounts.from_margin[i] = clip(rules.margin_limit * margin, 0.0, accounts.gap[i])
        accounts.gap[i] -= accounts.from_margin[i]
