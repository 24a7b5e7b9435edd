"""Life annuities: payments at mid-year, and conversions at maturity."""

import numpy as np

from eurofund.alm.kernel.records import LANES, Block, Liabilities, Record, State
from eurofund.compiled import step


@step
def _pay_one(
    rate: float,
    loading: float,
    terms: Record,
    market: Record,
    deaths: Record,
    annuity: Record,
    segment: Record,
    flows: Record,
) -> None:
    """The reserve is the amount times an annuity factor, which a mortality shock leaves alone."""
    half_year = np.sqrt(1 + rate) - 1
    for i in range(LANES):
        amount, living = annuity.amount[i], 1 - deaths.amount[i]
        paid_share = (1 + living) / 2
        opening, paid = amount * terms.opening_factor, amount * paid_share
        closing = amount * living * terms.closing_factor
        interest, exposure = opening * rate - paid * half_year, (opening + closing) / 2
        above_guarantee = paid - annuity.guaranteed[i] * paid_share
        flows.annuities[i] += paid
        flows.annuity_result[i] += opening + interest - paid - closing
        flows.guaranteed_interest[i] += interest + exposure * loading
        flows.loadings[i] += exposure * loading
        flows.value_discretionary[i] += above_guarantee * market.middle_deflator[i]
        flows.exposure[i] += exposure
        flows.base[i] += closing
        segment.base[i] += closing
        flows.policies[i] += annuity.converted_policies[i] * paid_share
        flows.exits[i] += annuity.converted_policies[i] * (1 - living)
        annuity.amount[i] = amount * living
        annuity.guaranteed[i] *= living
        annuity.converted_policies[i] *= living


@step
def pay(
    year: int, at: int, book: Liabilities, block: Block, state: State, flows: np.ndarray
) -> None:
    segment, deaths = book.segments[at], state.scratch[0]
    loading = book.products[segment.product].reserve_loading
    for index in range(segment.first_annuity, segment.end_annuity):
        if year < book.annuities[index].first_year:
            continue
        terms = book.annuity_years[year, index]
        for i in range(LANES):
            deaths.amount[i] = terms.death_rate
        if len(block.death_shifts):
            shifts = block.death_shifts[year, book.annuities[index].line]
            for i in range(LANES):
                deaths.amount[i] += (1 - terms.death_rate) * shifts[i]
        _pay_one(
            book.floors[year, at],
            loading,
            terms,
            block.market[year],
            deaths,
            state.annuities[index],
            state.segments[at],
            flows[segment.group],
        )


@step
def _convert_savings(
    kept: float, factor: float, converted: Record, pot: Record, annuity: Record, flows: Record
) -> None:
    price = kept / factor
    for i in range(LANES):
        units = converted.amount[i]
        euros, sold = units * pot.euro[i], units * pot.unit_linked[i]
        annuity.amount[i] += (euros + sold) * price
        annuity.guaranteed[i] += (units * pot.guaranteed[i] + sold) * price
        flows.euro_maturities[i] -= euros
        flows.unit_maturities[i] -= sold
        flows.converted_units[i] += sold
        flows.loadings[i] += (euros + sold) * (1 - kept)


@step
def convert(year: int, book: Liabilities, market: Record, state: State, flows: np.ndarray) -> None:
    """Part of what has just matured buys an annuity, instead of being paid."""
    converted = state.scratch[0]
    for index in range(book.first_conversion[year], book.first_conversion[year + 1]):
        entry = book.conversions[index]
        pot, annuity = state.pots[entry.pot], state.annuities[entry.annuity]
        in_force = state.in_force[entry.line]
        if book.pots[entry.pot].counts_policies:
            for i in range(LANES):
                annuity.converted_policies[i] += entry.units * in_force[i]
            continue
        for i in range(LANES):
            converted.amount[i] = entry.units * in_force[i]
        kept = 1 - book.products[entry.product].annuity_loading
        factor = book.annuity_years[year, entry.annuity].closing_factor
        source, target = flows[entry.group], flows[book.annuities[entry.annuity].group]
        _convert_savings(kept, factor, converted, pot, annuity, source)
        for i in range(LANES):
            units = converted.amount[i]
            deferred = units * (pot.euro[i] - pot.guaranteed[i])  # it leaves with the payments
            source.value_discretionary[i] -= deferred * market.deflator[i]
        for i in range(LANES):
            target.annuity_reserve[i] += (
                converted.amount[i] * (pot.euro[i] + pot.unit_linked[i]) * kept
            )
