"""The lives whose exits are drawn: every policy, or a weighted sample of a larger book.

A policy that converts to an annuity has a second life, which starts at its maturity.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from eurofund.alm.layout.arrays import spans
from eurofund.ifrs17.groups import GROUP
from eurofund.ifrs17.strands import Strands, surviving
from eurofund.portfolio.book import Origin

# Roughly, what an exit changes per unit of each origin. It steers the sample, and biases nothing.
_STAKES = np.array([1.0, 1.0, 10.0, 10.0, 1.0, 0.0, 100.0])
_CONVERTED_STAKE = 3.0
_SHARES = (0.6, 0.3, 0.1)  # of the sample: by squared stake; the same within each group; by count


class Lives(NamedTuple):
    """One row per life, or per set of `number` equal lives."""

    strands: np.ndarray  # [row, Origin], or -1
    amounts: np.ndarray  # [row, Origin], of one life
    number: np.ndarray
    ages: np.ndarray  # [row, 2]: the rows of `Book.lives` on either side of its age
    older: np.ndarray  # the weight of the second
    entry: np.ndarray  # the first year at risk, from 0

    def take(self, rows: np.ndarray) -> "Lives":
        return Lives(*(field[rows] for field in self))


def policy_lives(strands: Strands) -> Lives:
    book, cells = strands.policies, strands.policies.cells
    first, end = spans(cells.line, len(book.lines))
    totals = np.column_stack([book.by_line(origin) for origin in Origin])
    sizes = totals.sum(axis=1)
    count = np.where(totals[:, Origin.COUNT] > 0, totals[:, Origin.COUNT], 1.0)
    lives = Lives(
        strands=np.where(totals != 0, strands.of_cell[first], -1),
        amounts=totals / count[:, None],
        number=count,
        ages=cells.life[np.column_stack([first, end - 1])],
        older=cells.amounts[end - 1].sum(axis=1) / np.where(sizes > 0, sizes, 1.0),
        entry=np.zeros(len(count), dtype=np.int64),
    )
    return lives.take(sizes > 0)


def converted_lives(strands: Strands) -> Lives:
    """As many as are expected to reach maturity. Their amounts are relative: the sums paid in."""
    book, cells = strands.policies, strands.policies.cells
    cell = np.flatnonzero((cells.annuity_line >= 0) & (cells.maturity < strands.horizon))
    amounts, entry = cells.amounts[cell], cells.maturity[cell]
    paying = np.minimum(entry, book.lines["premium_years"].to_numpy()[cells.line[cell]])
    yearly = amounts[:, [Origin.ANNUAL_PREMIUM, Origin.FREE_PREMIUM]].sum(axis=1)
    once = [Origin.EURO_RESERVE, Origin.UNIT_LINKED_RESERVE, Origin.SINGLE_PREMIUM]
    capital = amounts[:, once].sum(axis=1) + yearly * paying
    count = np.where(amounts[:, Origin.COUNT] > 0, amounts[:, Origin.COUNT], 1.0)
    staying = surviving(strands.total_rates)[strands.of_cell[cell].max(axis=1), entry]
    reaching = surviving(strands.death_rates)[cells.life[cell], entry] * staying
    target = cells.annuity_line[cell]
    annuity = np.arange(len(Origin)) == Origin.ANNUITY_AMOUNT
    life = cells.life[spans(cells.line, len(book.lines))[0][target]]
    lives = Lives(
        strands=np.where(annuity, strands.of_target[target, None], -1),
        amounts=annuity * (capital / count)[:, None],
        number=count * reaching,
        ages=np.column_stack([life, life]),
        older=np.zeros(len(cell)),
        entry=entry,
    )
    return lives.take(capital * reaching > 0)


def _wanted(strands: Strands, lives: Lives, most: int) -> np.ndarray:
    """[row]: the expected number of its lives to draw."""
    every = np.maximum(np.round(lives.number), 1.0)
    if every.sum() <= most:
        return every
    converted = _CONVERTED_STAKE * lives.amounts[:, Origin.ANNUITY_AMOUNT]
    squares = lives.number * np.where(lives.entry > 0, converted, lives.amounts @ _STAKES) ** 2
    squares += 1e-12 * lives.number
    group = pd.factorize(strands.book.lines[GROUP])[0][lives.strands.max(axis=1)]
    parts = (squares, squares / np.bincount(group, squares)[group], lives.number)
    claims = sum(share * part / part.sum() for share, part in zip(_SHARES, parts, strict=True))

    def drawn(log_total: float) -> np.ndarray:
        return np.minimum(claims * np.exp(log_total), every)

    return drawn(brentq(lambda log_total: drawn(log_total).sum() - most, 0.0, 200.0))


def sampled_lives(strands: Strands, most: int, random: np.random.Generator) -> Lives:
    """About `most` single lives. Each one's `number` says how many it stands for."""
    parts = zip(policy_lives(strands), converted_lives(strands), strict=True)
    lives = Lives(*map(np.concatenate, parts))
    lives = lives.take(np.lexsort((lives.amounts.sum(axis=1), lives.strands.max(axis=1))))
    wanted = _wanted(strands, lives, most)
    wanted = np.where(wanted < 1, wanted, np.round(wanted))
    # Systematic sampling: in this order, every strand and every size gets its share.
    marks = np.floor(random.random() + np.cumsum(np.where(wanted < 1, wanted, 0.0)))
    copies = np.where(wanted < 1, np.diff(marks, prepend=0.0), wanted).astype(int)
    lives = lives._replace(number=lives.number / wanted)
    return lives.take(np.repeat(np.arange(len(copies)), copies))
