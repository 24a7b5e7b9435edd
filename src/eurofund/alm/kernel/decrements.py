"""Who dies, surrenders and matures: the only loop over lines."""

import numpy as np

from eurofund.alm.kernel.arithmetic import clip
from eurofund.alm.kernel.records import LANES, Block, Liabilities, Record, State
from eurofund.compiled import step


@step
def react_to_credited_rate(rules: Record, market: Record, segment: Record) -> None:
    """ACPR's law: a rate below the market's drives savers out, one above it keeps them."""
    rise = 1 / (rules.mass_exit - rules.exit_starts)
    fall = 1 / (rules.most_inflow - rules.inflow_starts)
    for i in range(LANES):
        gap = segment.credited[i] - market.market_rate[i]
        shift = rules.highest_shift * clip((gap - rules.exit_starts) * rise, 0.0, 1.0)
        shift += rules.lowest_shift * clip((gap - rules.inflow_starts) * fall, 0.0, 1.0)
        segment.surrender_shift[i] = 0.0 if np.isnan(gap) else shift  # last year's rate is unknown
        segment.base[i] = 0.0


@step
def _surrender(
    rate: float, reacts: float, segment: Record, in_force: np.ndarray, shares: Record
) -> None:
    for i in range(LANES):
        before = in_force[i]
        after = before * (1 - clip(rate + reacts * segment.surrender_shift[i], 0.0, 1.0))
        shares.before[i] = before
        shares.after[i] = after
        in_force[i] = after


@step
def _depart_from_tables(
    deaths: np.ndarray, surrenders: np.ndarray, in_force: np.ndarray, shares: Record
) -> None:
    """Random experience: further shares of those who would have stayed die, or surrender."""
    for i in range(LANES):
        shares.amount[i] = shares.after[i] * deaths[i]
        shares.after[i] *= (1 - deaths[i]) * (1 - surrenders[i])
        in_force[i] = shares.after[i]


@step
def _add_exits(died: float, stayed: float, shares: Record, pot: Record) -> None:
    for i in range(LANES):
        pot.died[i] += died * shares.before[i]
        pot.stayed[i] += stayed * shares.after[i]


@step
def _add_maturities(matured: float, shares: Record, pot: Record) -> None:
    for i in range(LANES):
        pot.matured[i] += matured * shares.after[i]


@step
def _add_penalties(alive: float, stayed: float, shares: Record, pot: Record) -> None:
    for i in range(LANES):
        pot.penalised[i] += alive * shares.before[i] - stayed * shares.after[i]


@step
def _add_random_deaths(stayed: float, penalty: float, shares: Record, pot: Record) -> None:
    for i in range(LANES):
        pot.died[i] += stayed * shares.amount[i]
        pot.penalised[i] -= penalty * stayed * shares.amount[i]


@step
def count_exits(year: int, at: int, book: Liabilities, block: Block, state: State) -> None:
    """Add up, pot by pot, the units that die, stay and mature. The others are surrendered."""
    terms, segment, shares = book.segments[at], state.segments[at], state.scratch[0]
    random = len(block.death_shifts) > 0
    for index in range(terms.first_pot, terms.end_pot):
        if year >= book.pots[index].years:
            continue
        pot = state.pots[index]
        for i in range(LANES):
            pot.died[i] = pot.stayed[i] = pot.matured[i] = pot.penalised[i] = 0.0
    for index in range(terms.first_line, terms.end_line):
        line, in_force = book.lines[index], state.in_force[index]
        if year >= line.years:
            continue
        rates = book.line_years[year, line.profile]
        _surrender(rates.surrender_rate, line.reacts, segment, in_force, shares)
        if random:
            deaths = block.death_shifts[year, line.line]
            _depart_from_tables(deaths, block.surrender_shifts[year, line.line], in_force, shares)
        for stake in range(line.first_stake, line.end_stake):
            units, pot = book.stake_years[year, stake], state.pots[book.stake_pots[stake]]
            _add_exits(units.died, units.stayed, shares, pot)
            if units.matured:
                _add_maturities(units.matured, shares, pot)
            if rates.penalty:
                last = book.stake_years[max(year - 1, 0), stake]
                opening = last.stayed - last.matured if year else book.stake_units[stake]
                alive = opening - units.died
                _add_penalties(rates.penalty * alive, rates.penalty * units.stayed, shares, pot)
            if random:
                _add_random_deaths(units.stayed, rates.penalty, shares, pot)
