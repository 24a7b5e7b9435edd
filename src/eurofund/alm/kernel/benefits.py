"""Deaths and surrenders. Euros leave at mid-year, and units are sold at the year-end price."""

import numpy as np

from eurofund.alm.kernel.records import LANES, Liabilities, Record, State
from eurofund.compiled import step


@step
def _pay_euros(
    floor: float, loading: float, market: Record, pot: Record, segment: Record, flows: Record
) -> None:
    """Leavers get half a year of guaranteed interest, and no share of the year's profits."""
    half_year = np.sqrt(1 + floor)
    for i in range(LANES):
        worth, left = pot.euro[i], pot.units[i] - pot.stayed[i]
        base, exposure = pot.stayed[i] * worth, (pot.stayed[i] + left / 2) * worth
        paid = left - pot.penalised[i]
        flows.euro_deaths[i] += pot.died[i] * worth * half_year
        flows.euro_surrenders[i] += (paid - pot.died[i]) * worth * half_year
        flows.loadings[i] += exposure * loading + pot.penalised[i] * worth * half_year
        flows.guaranteed_interest[i] += (
            base * floor + left * worth * (half_year - 1) + exposure * loading
        )
        above_guarantee = paid * (worth - pot.guaranteed[i]) * half_year
        flows.value_discretionary[i] += above_guarantee * market.middle_deflator[i]
        flows.exposure[i] += exposure
        flows.base[i] += base
        segment.base[i] += base


@step
def _pay_units(loading: float, market: Record, pot: Record, flows: Record) -> None:
    """Leavers bear half of the year's loading."""
    for i in range(LANES):
        worth, left = pot.unit_linked[i], pot.units[i] - pot.stayed[i]
        grown, exposed = worth * market.unit_growth[i], pot.stayed[i] + left / 2
        on_exit = grown * (1 - loading / 2)
        charges = exposed * grown * loading + pot.penalised[i] * on_exit
        flows.unit_deaths[i] += pot.died[i] * on_exit
        flows.unit_surrenders[i] += (left - pot.died[i] - pot.penalised[i]) * on_exit
        flows.unit_charges[i] += charges
        flows.unit_linked_loadings[i] += charges
        flows.unit_exposure[i] += exposed * worth
        flows.units_invested[i] += pot.units[i] * worth
        pot.unit_linked[i] = grown * (1 - loading)


@step
def _count_policies(pot: Record, flows: Record) -> None:
    for i in range(LANES):
        flows.policies[i] += (pot.units[i] + pot.stayed[i]) / 2
        flows.exits[i] += pot.units[i] - pot.stayed[i] + pot.matured[i]


@step
def pay_exits(
    year: int,
    at: int,
    book: Liabilities,
    market: Record,
    state: State,
    accounts: Record,
    flows: np.ndarray,
) -> None:
    segment = book.segments[at]
    product, group = book.products[segment.product], flows[segment.group]
    for index in range(segment.first_pot, segment.end_pot):
        terms, pot = book.pots[index], state.pots[index]
        if year >= terms.years:
            continue
        if terms.counts_policies and year >= terms.first_year:
            _count_policies(pot, group)
        if terms.holds_euros:
            floor = book.floors[year, at]
            _pay_euros(floor, product.reserve_loading, market, pot, state.segments[at], group)
        if terms.holds_euros and terms.matures:
            for i in range(LANES):
                accounts.maturing[i] += pot.matured[i] * pot.euro[i] * (1 - product.annuity_share)
        if terms.holds_units:
            _pay_units(product.unit_linked_loading, market, pot, group)
