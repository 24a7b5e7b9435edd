"""Exit probabilities, which no scenario changes (Kouyaté, 2022, 4.1.2)."""

import numpy as np

from eurofund.portfolio.book import Book


def exit_probabilities(book: Book, horizon: int) -> np.ndarray:
    """[row, year]: the chance that a policy dies, is surrendered or matures in that year.

    The book comes from `Basis.rows`. What is left at the horizon follows from the rest.
    """
    rows, years = book.lines["row"].max() + 1, np.arange(horizon)
    own = book.cells.line < rows  # the other lines await conversions to annuities
    line, life, maturity = book.cells.line[own], book.cells.life[own], book.cells.maturity[own]
    # A fractional age is shared between two lives, alike for every amount.
    amounts = book.cells.amounts[own].sum(axis=1)
    amounts = np.where(np.bincount(line, amounts)[line] > 0, amounts, 1.0)
    shares = amounts / np.bincount(line, amounts)[line]
    alive = np.cumprod(1 - book.death_rates[:, :horizon], axis=1)[life] * shares[:, None]
    alive *= years + 1 < maturity[:, None]
    left = np.add.reduceat(alive, np.searchsorted(line, np.arange(rows)))

    lines = book.lines.iloc[:rows]
    last = book.total_surrenders.shape[1] - 1
    seniority = np.minimum(lines["seniority"].to_numpy()[:, None] + years, last)
    surrenders = book.total_surrenders[lines["product_row"].to_numpy()[:, None], seniority]
    left *= np.cumprod(1 - surrenders * ~lines["annuity"].to_numpy()[:, None], axis=1)
    return -np.diff(left, axis=1, prepend=1.0)
