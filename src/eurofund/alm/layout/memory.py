"""All that the kernel writes for one block, in one piece of memory that a copy resets."""

import math
from typing import Self

import numpy as np

from eurofund.alm.kernel import records as kinds
from eurofund.alm.kernel.records import LANES, Ledger, Liabilities, State
from eurofund.alm.layout.arrays import aligned_zeros

_LANE = np.dtype((float, LANES))
Parts = dict[str, tuple[tuple[int, ...], np.dtype]]


class Memory:
    def __init__(self, parts: Parts) -> None:
        self._parts = parts
        sizes = [math.prod(shape) * kind.itemsize for shape, kind in parts.values()]
        self._bytes = aligned_zeros(sum(sizes), np.uint8)
        starts = np.cumsum([0, *sizes[:-1]]).tolist()
        views = {
            name: np.ndarray(shape, kind, self._bytes, start)
            for (name, (shape, kind)), start in zip(parts.items(), starts, strict=True)
        }
        yearly = [views.pop(name) for name in Ledger._fields[:3]]
        self.state = State(**views)
        self.ledger = Ledger(*yearly, *(part.view(float).reshape(len(part), -1) for part in yearly))

    @classmethod
    def for_book(cls, book: Liabilities, maturity: int, vintages: int, detailed_years: int) -> Self:
        groups, slots = len(book.group_products), max(detailed_years, 1)
        return cls(
            {
                "values": ((groups,), kinds.VALUES),
                "totals": ((1,), kinds.TOTALS),
                "gains": ((len(kinds.GAIN_PERIODS) + 1, len(kinds.GAIN_SOURCES)), _LANE),
                "products": ((len(book.products),), kinds.PRODUCT),
                "segments": ((len(book.segments),), kinds.SEGMENT),
                "pots": ((len(book.pots),), kinds.POT),
                "in_force": ((len(book.lines),), _LANE),
                "annuities": ((len(book.annuities),), kinds.ANNUITY),
                "purchases": ((maturity,), kinds.PURCHASE),
                "vintages": ((vintages,), _LANE),
                "scratch": ((1,), kinds.SCRATCH),
                "positions": ((detailed_years + 1,), kinds.POSITION),
                "accounts": ((slots,), kinds.ACCOUNTS),
                "flows": ((slots, groups), kinds.FLOWS),
            }
        )

    def blank(self) -> Self:
        return type(self)(self._parts)

    def reset_to(self, other: Self) -> None:
        self._bytes[:] = other._bytes
