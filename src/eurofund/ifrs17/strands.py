"""A book whose lines can each follow their own luck.

The engine moves all that a line holds by one share. But a random exit takes one policy's euros,
units and premiums, and one unit of the count, in that policy's own proportions. So a *strand* is a
line that holds one origin and has one maturity: any course of its policies is one share a year.
"""

import dataclasses
from dataclasses import dataclass
from typing import Self

import numpy as np

from eurofund.alm.layout.arrays import distinct
from eurofund.alm.layout.survival import decrements
from eurofund.errors import InputError
from eurofund.ifrs17.groups import GROUP
from eurofund.portfolio.book import FOR_LIFE, Book, Origin


def surviving(rates: np.ndarray) -> np.ndarray:
    """[..., year + 1] from rates by [..., year]."""
    return np.concatenate([np.ones((*rates.shape[:-1], 1)), np.cumprod(1 - rates, axis=-1)], -1)


def _pools(book: Book, targets: np.ndarray) -> np.ndarray:
    """[line]: equal for lines that differ in nothing. One that receives conversions is alone."""
    apart = np.full(len(book.lines), -1)
    apart[targets] = targets
    return book.lines.groupby([apart, *book.lines], dropna=False).ngroup().to_numpy()


@dataclass(frozen=True, eq=False)
class Strands:
    policies: Book  # one line per policy
    book: Book  # one line per strand: it has the same value
    of_cell: np.ndarray  # [cell of `policies`, Origin]: its strand, or -1
    of_target: np.ndarray  # [line of `policies`]: the strand of one that receives conversions
    origin: np.ndarray  # [strand]
    maturity: np.ndarray  # [strand]
    weights: np.ndarray  # [cell of `book`]: its amount, or 1 where it awaits conversions
    total_rates: np.ndarray  # [strand, year]: structural surrenders
    partial_rates: np.ndarray  # [strand, year]; 0 where they take nothing of the origin

    @classmethod
    def of(cls, policies: Book, horizon: int, *, pooled: bool = True) -> Self:
        if GROUP not in policies.lines:
            raise InputError(
                "The Risk Adjustment needs each policy. Build the book by grouped_book."
            )
        cells = policies.cells
        targets = np.unique(cells.annuity_line[cells.annuity_line >= 0])
        pools = _pools(policies, targets) if pooled else np.arange(len(policies.lines))
        receiving = np.isin(cells.line, targets)
        held = cells.amounts != 0
        held[:, Origin.ANNUITY_AMOUNT] |= receiving
        held[:, Origin.COUNT] |= ~held.any(axis=1)  # so that no group vanishes
        cell, origin = np.nonzero(held)
        maturity = np.where(cells.maturity <= horizon, cells.maturity, FOR_LIFE)[cell]
        strand, leader = distinct(pools[cells.line[cell]], maturity, origin)
        of_cell, of_target = np.full(held.shape, -1), np.full(len(pools), -1)
        of_cell[cell, origin] = strand
        of_target[cells.line[receiving]] = of_cell[receiving, Origin.ANNUITY_AMOUNT]

        target = np.where(cells.annuity_line >= 0, of_target[cells.annuity_line], -1)[cell]
        merged, one = distinct(strand, cells.life[cell], target)
        sums = np.bincount(merged, cells.amounts[cell, origin])
        book = dataclasses.replace(
            policies,
            lines=policies.lines.iloc[cells.line[cell[leader]]].reset_index(drop=True),
            cells=dataclasses.replace(
                cells,
                line=strand[one],
                life=cells.life[cell[one]],
                maturity=maturity[one],
                annuity_line=target[one],
                amounts=sums[:, None] * np.eye(len(Origin))[origin[one]],
            ),
        )
        known = decrements(book, {k: v.to_numpy() for k, v in book.lines.items()}, horizon)
        retention = np.maximum(known.retention[known.profile], 1e-300)
        reserves = np.isin(origin[leader], (Origin.EURO_RESERVE, Origin.UNIT_LINKED_RESERVE))
        return cls(
            policies=policies,
            book=book,
            of_cell=of_cell,
            of_target=of_target,
            origin=origin[leader],
            maturity=maturity[leader],
            weights=np.where(receiving[cell[one]], 1.0, sums),
            total_rates=known.rates["surrender_rate"].T[known.profile],
            partial_rates=(1 - retention[:, 1:] / retention[:, :-1]) * reserves[:, None],
        )

    @property
    def horizon(self) -> int:
        return self.total_rates.shape[1]

    @property
    def death_rates(self) -> np.ndarray:
        """[life, year]"""
        return self.book.death_rates[:, : self.horizon]
