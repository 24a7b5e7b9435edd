"""Premiums and switches, at the start of the year."""

import numpy as np

from eurofund.alm.kernel.records import LANES, Liabilities, Record
from eurofund.compiled import step


@step
def _receive(premium: float, product: Record, pot: Record, flows: Record) -> None:
    to_euros = premium * product.premium_euro_share
    to_units = premium - to_euros
    loading = product.premium_loading
    for i in range(LANES):
        units = pot.units[i]
        pot.euro[i] += to_euros * (1 - loading)
        pot.guaranteed[i] += to_euros * (1 - loading)
        pot.unit_linked[i] += to_units * (1 - loading)
        flows.premiums[i] += units * premium
        flows.unit_linked_premiums[i] += units * to_units
        flows.unit_purchases[i] += units * to_units * (1 - loading)
        flows.loadings[i] += units * to_euros * loading
        flows.unit_linked_loadings[i] += units * to_units * loading


@step
def _switch(to_euro: float, product: Record, market: Record, pot: Record, flows: Record) -> None:
    """Profits already credited leave the euro reserve with a switch, and are discretionary."""
    to_units, loading = product.switch_to_unit_linked, product.switch_loading
    for i in range(LANES):
        units = pot.units[i]
        out, back = to_units * pot.euro[i], to_euro * pot.unit_linked[i]
        above_guarantee = out - to_units * pot.guaranteed[i]
        pot.euro[i] += back * (1 - loading) - out
        pot.guaranteed[i] += back * (1 - loading) - (out - above_guarantee)
        pot.unit_linked[i] += out * (1 - loading) - back
        flows.unit_purchases[i] += units * (out * (1 - loading) - back)
        flows.loadings[i] += units * out * loading
        flows.unit_linked_loadings[i] += units * back * loading
        flows.value_discretionary[i] += units * above_guarantee * market.opening_deflator[i]


@step
def receive_and_switch(
    year: int, at: int, book: Liabilities, market: Record, pots: np.ndarray, flows: np.ndarray
) -> None:
    segment = book.segments[at]
    product, group = book.products[segment.product], flows[segment.group]
    for index in range(segment.first_pot, segment.end_pot):
        if year >= book.pots[index].years:
            continue
        due = book.pot_years[year, index]
        if due.premium:
            _receive(due.premium, product, pots[index], group)
        switches = due.switch_to_euro or product.switch_to_unit_linked
        if switches and not book.pots[index].counts_policies:
            _switch(due.switch_to_euro, product, market, pots[index], group)
