"""Pooling a book that is already built. It is exact, as `pooling` is."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from eurofund.portfolio.book import FOR_LIFE, LINE_KEY, UNSTRESSED, Book, Cells


def merged(book: Book, by: Sequence[str] = ()) -> Book:
    """The book with as few lines as keep the columns `by` apart. Other labels are dropped."""
    cells = book.cells
    key = list(dict.fromkeys([*LINE_KEY, *by, "product_row", "last_credited_rate", *UNSTRESSED]))
    apart = np.full(len(book.lines), -1)  # a line that receives conversions keeps its one cell
    targets = cells.annuity_line[cells.annuity_line >= 0]
    apart[targets] = targets
    line = book.lines[key].groupby([apart, *key], dropna=False).ngroup().to_numpy()
    leaders = np.unique(line, return_index=True)[1]
    if len(leaders) == len(line):
        return book
    codes = (line[cells.line] * len(book.lives) + cells.life) * (FOR_LIFE + 1) + cells.maturity
    target = np.where(cells.annuity_line >= 0, line[cells.annuity_line], -1)
    _, one, cell = np.unique(
        codes * (len(leaders) + 1) + target, return_index=True, return_inverse=True
    )
    return dataclasses.replace(
        book,
        lines=book.lines[key].iloc[leaders].reset_index(drop=True),
        cells=Cells(
            line=line[cells.line[one]],
            life=cells.life[one],
            maturity=cells.maturity[one],
            annuity_line=target[one],
            amounts=np.column_stack([np.bincount(cell, column) for column in cells.amounts.T]),
        ),
    )
