"""What is known in advance of each line: deaths, maturities and structural surrenders."""

from dataclasses import dataclass

import numpy as np

from eurofund.alm.kernel.records import ANNUITY_YEAR, LINE_YEAR, STAKE_YEAR
from eurofund.alm.layout.arrays import distinct, records, spans
from eurofund.compiled import compiled
from eurofund.mortality.life_tables import annuity_factors
from eurofund.portfolio.book import Book, Origin

HIGHEST_PARTIAL_RATE = 0.99  # premiums are divided by what partial surrenders leave
_COUNT = int(Origin.COUNT)


@dataclass(frozen=True)
class Decrements:
    profile: np.ndarray  # [line]: lines of one profile surrender alike
    rates: np.ndarray  # [year, profile] of `LINE_YEAR`
    retention: np.ndarray  # [profile, year + 1]: what partial surrenders leave of a euro
    stress: np.ndarray  # [line]: lines of one stress have the same mortality shock
    death_rates: np.ndarray  # [stress, life, year]
    survival: np.ndarray  # [stress, life, year + 1]
    staying: np.ndarray  # [line]: the share that does not leave at the valuation date


def _cumulative(rates: np.ndarray) -> np.ndarray:
    left = np.ones((*rates.shape[:-1], rates.shape[-1] + 1))
    np.cumprod(1 - rates, axis=-1, out=left[..., 1:])
    return left


def decrements(book: Book, lines: dict[str, np.ndarray], horizon: int) -> Decrements:
    saving = ~lines["annuity"]
    factor, limit = lines["surrender_factor"], lines["surrender_change_limit"]
    profile, one = distinct(lines["product_row"], lines["seniority"], saving, factor, limit)
    product = lines["product_row"][one, None]
    seniority = lines["seniority"][one, None] + np.arange(horizon)

    def stressed(table: np.ndarray, highest: float) -> np.ndarray:
        rates = table[product, np.clip(seniority, 0, table.shape[1] - 1)] * saving[one, None]
        rates = rates * (seniority >= 0)
        change = np.clip(rates * (factor[one, None] - 1), -limit[one, None], limit[one, None])
        return np.minimum(rates + change, highest)

    penalised = seniority < book.products["penalty_years"].to_numpy()[product]
    penalty = book.products["surrender_penalty"].to_numpy()[product] * penalised * saving[one, None]
    # At -1, no dynamic surrender can reach a policy that is not yet written.
    total = np.where(seniority < 0, -1.0, stressed(book.total_surrenders, 1.0))
    retention = _cumulative(stressed(book.partial_surrenders, HIGHEST_PARTIAL_RATE))

    stress, one = distinct(lines["mortality_factor"], lines["extra_deaths"])
    expected = book.death_rates[:, :horizon]
    shocked = expected * lines["mortality_factor"][one, None, None]
    shocked[:, :, 0] += lines["extra_deaths"][one, None]
    shocked = np.where(expected < 1, np.minimum(shocked, 1.0), 1.0)  # a table still ends
    return Decrements(
        profile=profile,
        rates=records(LINE_YEAR, total.T.shape, surrender_rate=total.T, penalty=penalty.T),
        retention=retention,
        stress=stress,
        death_rates=shocked,
        survival=_cumulative(shocked),
        staying=1 - lines["immediate_surrender"] * saving,
    )


@compiled
def _fill_stakes(
    stakes: np.ndarray,
    origins: np.ndarray,
    first_cells: np.ndarray,
    end_cells: np.ndarray,
    stresses: np.ndarray,
    profiles: np.ndarray,
    scales: np.ndarray,
    lives: np.ndarray,
    maturities: np.ndarray,
    amounts: np.ndarray,
    survival: np.ndarray,
    retention: np.ndarray,
) -> None:
    horizon = len(stakes)
    alive, died, matured = np.empty(horizon), np.empty(horizon), np.empty(horizon)
    for stake in range(len(origins)):
        alive[:] = died[:] = matured[:] = 0.0
        for cell in range(first_cells[stake], end_cells[stake]):
            amount, curve = amounts[cell, origins[stake]], survival[stresses[stake], lives[cell]]
            if amount:
                for year in range(min(maturities[cell], horizon)):
                    alive[year] += amount * curve[year + 1]
                    died[year] += amount * (curve[year] - curve[year + 1])
                if maturities[cell] <= horizon:
                    matured[maturities[cell] - 1] += amount * curve[maturities[cell]]
        left, money = retention[profiles[stake]], origins[stake] != _COUNT
        for year in range(horizon):
            before = scales[stake] * (left[year] if money else 1.0)
            after = scales[stake] * (left[year + 1] if money else 1.0)
            units = stakes[year, stake]
            units.died, units.stayed = before * died[year], after * alive[year]
            units.matured = after * matured[year]


def stake_years(book: Book, known: Decrements, line: np.ndarray, origin: np.ndarray) -> np.ndarray:
    """[year, stake] of `STAKE_YEAR`, for the stakes of these lines and origins."""
    cells = book.cells
    first, end = spans(cells.line, len(book.lines))
    stakes = np.empty((len(known.rates), len(line)), STAKE_YEAR)
    _fill_stakes(
        stakes,
        origin,
        first[line],
        end[line],
        known.stress[line],
        known.profile[line],
        known.staying[line],
        cells.life,
        cells.maturity,
        cells.amounts,
        known.survival,
        known.retention,
    )
    return stakes


def annuity_years(book: Book, known: Decrements, rates: np.ndarray, paid: np.ndarray) -> np.ndarray:
    """[year, annuity] of `ANNUITY_YEAR` for the lines `paid`; `rates` are by line."""
    horizon = len(known.rates)
    if not len(paid):
        return np.zeros((horizon, 0), ANNUITY_YEAR)
    chosen = np.flatnonzero(np.isin(book.cells.line, paid))
    line, life = book.cells.line[chosen], book.cells.life[chosen]
    kind, one = distinct(life, rates[line])
    factors = annuity_factors(book.death_rates[life[one]], rates[line[one]])[kind, : horizon + 1]
    numbers, starts, sizes = np.unique(line, return_index=True, return_counts=True)
    weights = known.survival[known.stress[line], life]
    weights = weights * book.cells.amounts[chosen, Origin.ANNUITY_AMOUNT, None]
    weights[np.repeat(sizes == 1, sizes)] = 1.0  # so an empty line, awaiting conversions, has terms
    totals = np.maximum(np.add.reduceat(weights, starts), 1e-300)
    order = np.searchsorted(numbers, paid)
    factor = (np.add.reduceat(weights * factors, starts) / totals)[order].T
    deaths = weights[:, :-1] * known.death_rates[known.stress[line], life]
    death_rate = (np.add.reduceat(deaths, starts) / totals[:, :-1])[order].T
    return records(
        ANNUITY_YEAR,
        death_rate.shape,
        death_rate=death_rate,
        opening_factor=factor[:-1],
        closing_factor=factor[1:],
    )
