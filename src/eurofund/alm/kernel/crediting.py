"""Interest and profits go to the reserves at the year end; levies and maturities leave them."""

import numpy as np

from eurofund.alm.kernel.arithmetic import ratio
from eurofund.alm.kernel.records import FULL, LANES, Liabilities, Record, State
from eurofund.compiled import step


@step
def share_market_return(
    year: int, book: Liabilities, segments: np.ndarray, accounts: Record
) -> None:
    """Under market-value accounting: the product's share of the return, less the loading."""
    for at in range(len(segments)):
        product, segment = book.products[book.segments[at].product], segments[at]
        threshold = book.floors[year, at] + product.reserve_loading
        for i in range(LANES):
            segment.bonus[i] = max(
                product.profit_share * accounts.market_return[i] - threshold, 0.0
            )


@step
def apply_given_rates(book: Liabilities, bonus: np.ndarray, segments: np.ndarray) -> None:
    for at in range(len(segments)):
        segment, group = segments[at], book.segments[at].group
        for i in range(LANES):
            segment.bonus[i] = bonus[group, i]


@step
def _credit_euros(
    floor: float, levy: float, market: Record, segment: Record, pot: Record, flows: Record
) -> None:
    guaranteed_levy = levy * max(floor, 0.0)
    for i in range(LANES):
        rate = segment.credited[i]
        taken, taken_at_least = (
            pot.euro[i] * levy * max(rate, 0.0),
            pot.guaranteed[i] * guaranteed_levy,
        )
        worth = pot.euro[i] * (1 + rate) - taken
        guaranteed = pot.guaranteed[i] * (1 + floor) - taken_at_least
        pot.euro[i], pot.guaranteed[i] = worth, guaranteed
        above_guarantee = pot.stayed[i] * (taken - taken_at_least)
        above_guarantee += pot.matured[i] * (worth - guaranteed)
        flows.levies[i] += pot.stayed[i] * taken
        flows.euro_maturities[i] += pot.matured[i] * worth
        flows.euro_reserve[i] += pot.units[i] * worth
        flows.value_discretionary[i] += above_guarantee * market.deflator[i]


@step
def _close_units(pot: Record, flows: Record) -> None:
    for i in range(LANES):
        flows.unit_maturities[i] += pot.matured[i] * pot.unit_linked[i]
        flows.unit_linked_reserve[i] += pot.units[i] * pot.unit_linked[i]


@step
def _revalue_annuity(factor: float, segment: Record, annuity: Record, flows: Record) -> None:
    for i in range(LANES):
        annuity.amount[i] *= 1 + segment.bonus[i]
        flows.annuity_reserve[i] += annuity.amount[i] * factor


@step
def _remember_product_rates(book: Liabilities, state: State) -> None:
    """Each product's mean rate enters next year's target."""
    for product in state.products:
        for i in range(LANES):
            product.credited_amount[i] = 0.0
    for at in range(len(book.segments)):
        segment, product = state.segments[at], state.products[book.segments[at].product]
        for i in range(LANES):
            product.credited_amount[i] += segment.credited[i] * segment.base[i]
    for product in state.products:
        for i in range(LANES):
            product.credited[i] = ratio(
                product.credited_amount[i], product.base[i], product.credited[i]
            )


@step
def credit(
    year: int, rules: Record, book: Liabilities, market: Record, state: State, flows: np.ndarray
) -> None:
    for at in range(len(book.segments)):
        terms, segment, floor = book.segments[at], state.segments[at], book.floors[year, at]
        group = flows[terms.group]
        for i in range(LANES):
            segment.credited[i] = floor + segment.bonus[i]
            group.profit_sharing[i] += segment.bonus[i] * segment.base[i]
            group.credited[i] += segment.credited[i] * segment.base[i]
        for index in range(terms.first_pot, terms.end_pot):
            if year >= book.pots[index].years:
                continue
            pot = state.pots[index]
            for i in range(LANES):
                pot.units[i] = pot.stayed[i] - pot.matured[i]
            if book.pots[index].holds_euros:
                _credit_euros(floor, rules.social_levy, market, segment, pot, group)
            if book.pots[index].holds_units:
                _close_units(pot, group)
        for index in range(terms.first_annuity, terms.end_annuity):
            if year >= book.annuities[index].first_year:
                factor = book.annuity_years[year, index].closing_factor
                _revalue_annuity(factor, segment, state.annuities[index], group)
    if rules.crediting == FULL:
        _remember_product_rates(book, state)
