"""Binomial deaths and surrenders: each life draws the year and the cause of its exit.

A life that stands for n lives departs from its expected course by the root of n times its amounts.
So the variance of a strand is its policies' sum of squared amounts, whether sampled or not.
"""

import numpy as np

from eurofund.compiled import compiled
from eurofund.ifrs17.lives import Lives, converted_lives
from eurofund.ifrs17.strands import Strands, surviving
from eurofund.portfolio.book import Origin

_LEAST = 1e-9  # share of a strand that stays when all have left, as the engine cannot refill zero


@compiled
def _add_exits(
    uniforms: np.ndarray,
    thresholds: np.ndarray,
    strands: np.ndarray,
    amounts: np.ndarray,
    exits: np.ndarray,
) -> None:
    """`exits` is by [strand, event, path]. Events are a death and a surrender for each year."""
    paths = uniforms.shape[1]
    events = np.empty(paths, np.uint64)
    for life in range(len(uniforms)):
        events[:] = 0
        step = np.uint64(thresholds.shape[1] // 2)
        while step:  # a binary search, with no branch
            for path in range(paths):
                passed = (
                    thresholds[life, events[path] + step - np.uint64(1)] <= uniforms[life, path]
                )
                events[path] += step * np.uint64(passed)
            step >>= np.uint64(1)
        for origin in range(strands.shape[1]):
            if strands[life, origin] >= 0:
                target, amount = exits[strands[life, origin]], amounts[life, origin]
                for path in range(paths):
                    target[events[path], path] += amount


@compiled
def _not_zero(share: float) -> float:
    return share if abs(share) > _LEAST else _LEAST


@compiled
def _fill_shifts(
    exits: np.ndarray,
    mean_exits: np.ndarray,
    opening: np.ndarray,
    died: np.ndarray,
    stayed: np.ndarray,
    deaths: np.ndarray,
    surrenders: np.ndarray,
) -> None:
    """The shares by which the engine reproduces these exits. `surplus` is the excess in force."""
    surplus = np.empty(exits.shape[2])
    for strand in range(len(exits)):
        surplus[:] = 0.0
        least = _LEAST * opening[strand].max()
        for year in range(opening.shape[1]):
            if stayed[strand, year] <= least:
                continue
            at_start, at_end = 1 / opening[strand, year], 1 / stayed[strand, year]
            expected = died[strand, year]
            dying, leaving = exits[strand, 2 * year], exits[strand, 2 * year + 1]
            mean_dying, mean_leaving = (
                mean_exits[strand, 2 * year],
                mean_exits[strand, 2 * year + 1],
            )
            to_deaths, to_surrenders = deaths[year, strand], surrenders[year, strand]
            for path in range(len(surplus)):
                before = _not_zero(1 + surplus[path] * at_start)
                more = dying[path] - mean_dying
                surplus[path] -= more + leaving[path] - mean_leaving
                living = _not_zero(1 - (more + (1 - before) * expected) * at_end / before)
                to_deaths[path] = 1 - living
                to_surrenders[path] = 1 - _not_zero(1 + surplus[path] * at_end) / (before * living)


def _sums(rows: np.ndarray, values: np.ndarray, count: int) -> np.ndarray:
    """[count, column]"""
    return np.column_stack([np.bincount(rows, column, count) for column in values.T])


def _alive(lives: Lives, survival: np.ndarray) -> np.ndarray:
    """[row, year + 1]: of those alive at their entry."""
    younger, older = survival[lives.ages[:, 0]], survival[lives.ages[:, 1]]
    alive = younger + lives.older[:, None] * (older - younger)
    return alive / np.maximum(alive[np.arange(len(alive)), lives.entry], 1e-300)[:, None]


class Binomial:
    """Exits are as expected until the year `start`. Without `deaths`, surrenders alone vary."""

    def __init__(self, strands: Strands, lives: Lives, start: int = 0, deaths: bool = True) -> None:
        survival = surviving(strands.death_rates * deaths)
        staying, years = surviving(strands.total_rates), np.arange(strands.horizon)
        self._expected = self._expectations(strands, survival, staying)

        first, strand = np.maximum(lives.entry, start), lives.strands.max(axis=1)
        alive, stays = _alive(lives, survival), staying[strand]
        present = (alive * stays)[np.arange(len(first)), first]
        at_risk = (years >= first[:, None]) & (years < strands.maturity[strand, None])
        scale = at_risk / np.maximum(present, 1e-300)[:, None]
        events = 2 ** int(2 * strands.horizon).bit_length()
        chances = np.zeros((len(first), events))
        chances[:, 0 : 2 * len(years) : 2] = -np.diff(alive) * stays[:, :-1] * scale
        chances[:, 1 : 2 * len(years) : 2] = -np.diff(stays) * alive[:, 1:] * scale
        self._thresholds = np.cumsum(chances, axis=1)
        self._thresholds[:, 2 * len(years) :] = np.inf
        self._strands = np.ascontiguousarray(lives.strands)
        self._amounts = lives.amounts * np.sqrt(lives.number * present)[:, None]
        life, origin = np.nonzero(lives.strands >= 0)
        mean = chances[life, : 2 * len(years)] * self._amounts[life, origin, None]
        self._mean_exits = _sums(lives.strands[life, origin], mean, len(staying))

    @staticmethod
    def _expectations(
        strands: Strands, survival: np.ndarray, staying: np.ndarray
    ) -> tuple[np.ndarray, ...]:
        """By [strand, year]: the amounts at the start, that die, and that stay."""
        cells, years, count = strands.book.cells, np.arange(strands.horizon), len(staying)
        alive = _sums(cells.line, cells.amounts.sum(axis=1)[:, None] * survival[cells.life], count)
        lives = converted_lives(strands)
        weights = lives.number * lives.amounts[:, Origin.ANNUITY_AMOUNT]
        annuities = _alive(lives, survival) * weights[:, None]
        entered, target = years >= lives.entry[:, None], lives.strands[:, Origin.ANNUITY_AMOUNT]
        running = years < strands.maturity[:, None]
        first, last = (
            running * (alive[:, part] + _sums(target, annuities[:, part] * entered, count))
            for part in (slice(None, -1), slice(1, None))
        )
        return first * staying[:, :-1], (first - last) * staying[:, :-1], last * staying[:, 1:]

    def draw(self, paths: int, random: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """The `deaths` and `surrenders` of an `Experience`, by [year, strand, path]."""
        opening, died, stayed = self._expected
        count, years = opening.shape
        exits = np.zeros((count, 2 * years + 1, paths))
        uniforms = random.random((len(self._strands), paths))
        _add_exits(uniforms, self._thresholds, self._strands, self._amounts, exits)
        deaths, surrenders = np.zeros((2, years, count, paths))
        _fill_shifts(exits, self._mean_exits, opening, died, stayed, deaths, surrenders)
        return deaths, surrenders
