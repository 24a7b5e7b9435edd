"""A book as the kernel's groups, segments, pots and stakes (see `kernel.records`)."""

import weakref
from dataclasses import dataclass

import numpy as np
import pandas as pd

from eurofund.alm.kernel import records as kinds
from eurofund.alm.kernel.profit_sharing import LEGAL_FINANCIAL_SHARE, LEGAL_TECHNICAL_SHARE
from eurofund.alm.kernel.records import Liabilities
from eurofund.alm.layout import survival
from eurofund.alm.layout.arrays import distinct, records, spans
from eurofund.errors import InputError
from eurofund.portfolio.book import FOR_LIFE, PREMIUMS, Book, Origin
from eurofund.portfolio.products import deducted_loadings

Columns = dict[str, np.ndarray]


@dataclass(frozen=True)
class Layout:
    """The kernel's terms, and how to find the book in them."""

    terms: Liabilities
    groups: pd.DataFrame
    lines: Columns  # the book's, with each line's `group` and `segment`
    amounts: np.ndarray  # [line, Origin]
    known: survival.Decrements
    pot_origins: np.ndarray
    stake_lines: np.ndarray  # rows of the book's lines


def _product_terms(products: Columns) -> np.ndarray:
    clause = products["clause"]
    legal = clause == "legal"
    given = {name: products[name] for name in kinds.PRODUCT_TERMS.names or () if name in products}
    given["profit_share"] = np.where(legal, LEGAL_FINANCIAL_SHARE, given["profit_share"])
    given["technical_share"] = np.where(legal, LEGAL_TECHNICAL_SHARE, given["technical_share"])
    return records(
        kinds.PRODUCT_TERMS,
        len(clause),
        contractual=clause != "discretionary",
        shares_technical=legal | (clause == "financial_and_technical"),
        follows_clause=legal & np.isnan(products["target_rate"]),
        **given,
    )


def _held_origins(amounts: np.ndarray, committed: np.ndarray, boundary: str) -> np.ndarray:
    """[line, Origin]: which have a stake. Premiums beyond the contract boundary have none."""
    held = amounts != 0
    held[:, Origin.ANNUITY_AMOUNT] = False
    if boundary == "solvency2":
        held[:, Origin.FREE_PREMIUM] = False
        held[:, Origin.ANNUAL_PREMIUM] &= committed
    return held


def _pot_terms(
    line: np.ndarray,
    origin: np.ndarray,
    lines: Columns,
    products: Columns,
    known: survival.Decrements,
) -> tuple[np.ndarray, np.ndarray]:
    """Each pot's terms and yearly terms, from one of its lines."""
    years = np.arange(len(known.rates))[:, None]

    def of_product(name: str) -> np.ndarray:
        return products[name][lines["product_row"][line]]

    recurring = (origin == Origin.ANNUAL_PREMIUM) | (origin == Origin.FREE_PREMIUM)
    growth = (1 + of_product("premium_growth")) ** years
    premium = recurring * growth * (years < lines["premium_years"][line])
    first_year = np.maximum(-lines["seniority"][line], 0)
    premium += (origin == Origin.SINGLE_PREMIUM) & (years == first_year)
    # Partial surrenders cancel units, but not the premiums still to come.
    premium /= known.retention[known.profile[line], :-1].T
    left = lines["secured_by"][line] - years
    securing = (left >= 1) & (left <= of_product("securing_years"))
    to_euro = np.maximum(of_product("switch_to_euro"), securing / np.maximum(left, 1))
    paying, money = np.isin(origin, PREMIUMS), origin != Origin.COUNT
    euros = (origin == Origin.EURO_RESERVE) | (paying & (of_product("premium_euro_share") > 0))
    units = (origin == Origin.UNIT_LINKED_RESERVE) | (
        paying & (of_product("premium_euro_share") < 1)
    )
    pots = records(
        kinds.POT_TERMS,
        len(line),
        holds_euros=euros | (units & to_euro.any(axis=0)),
        holds_units=units | (euros & (of_product("switch_to_unit_linked") > 0)),
        counts_policies=~money,
        first_year=first_year,
    )
    return pots, records(kinds.POT_YEAR, premium.shape, premium=premium, switch_to_euro=to_euro)


def _conversions(
    book: Book,
    lines: Columns,
    known: survival.Decrements,
    pot_of: np.ndarray,
    kernel_lines: np.ndarray,
    annuity_lines: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """The entries, and their years. `pot_of` is by [line, Origin]; -1 where there is no stake."""
    cells = book.cells
    cell = np.flatnonzero((cells.annuity_line >= 0) & (cells.maturity <= len(known.rates)))
    cell = cell[np.argsort(cells.maturity[cell], kind="stable")]
    at, origin = np.nonzero((cells.amounts[cell] != 0) & (pot_of[cells.line[cell]] >= 0))
    cell = cell[at]
    line, end = cells.line[cell], cells.maturity[cell]
    product = lines["product_row"][line]
    units = cells.amounts[cell, origin] * known.survival[known.stress[line], cells.life[cell], end]
    units *= np.where(origin == Origin.COUNT, 1.0, known.retention[known.profile[line], end])
    units *= known.staying[line] * book.products["annuity_share"].to_numpy()[product]
    place = np.zeros((2, len(pot_of)), dtype=np.int64)
    place[0, kernel_lines] = np.arange(len(kernel_lines))
    place[1, annuity_lines] = np.arange(len(annuity_lines))
    entries = records(
        kinds.CONVERSION,
        len(cell),
        units=units,
        line=place[0, line],
        pot=pot_of[line, origin],
        annuity=place[1, cells.annuity_line[cell]],
        group=lines["group"][line],
        product=product,
    )
    return entries, end - 1


def _grouped_lines(book: Book, by: tuple[str, ...]) -> tuple[Columns, pd.DataFrame, np.ndarray]:
    """The lines' columns with `group` and `segment`; the groups; one line of each segment."""
    if missing := [name for name in by if name not in book.lines]:
        raise InputError(f"The lines have no column {missing[0]!r}. Build the book `by` it.")
    lines = {name: column.to_numpy() for name, column in book.lines.items() if name != "product"}
    labels = [pd.factorize(book.lines[name], sort=True)[0] for name in by if name != "product"]
    lines["group"], one = distinct(lines["product_row"], *labels)
    groups = pd.DataFrame({name: book.lines[name].array.take(one) for name in ("product", *by)})
    guarantee = ("annuity", "guaranteed_rate", "guarantee_years", "later_guaranteed_rate")
    last_rate = np.nan_to_num(lines["last_credited_rate"], nan=np.inf)
    lines["segment"], one = distinct(
        lines["group"], *(lines[name] for name in guarantee), last_rate
    )
    return lines, groups, one


def _lay_out(book: Book, horizon: int, by: tuple[str, ...], boundary: str) -> Layout:
    products = {name: column.to_numpy() for name, column in book.products.items()}
    lines, groups, leader = _grouped_lines(book, by)
    segment, known = lines["segment"], survival.decrements(book, lines, horizon)
    amounts = np.column_stack([book.by_line(origin) for origin in Origin])
    committed = products["committed_premiums"].astype(bool)[lines["product_row"]]
    held = _held_origins(amounts, committed, boundary)
    order = np.argsort(segment, kind="stable")
    kernel_lines, annuity_lines = order[held[order].any(axis=1)], order[lines["annuity"][order]]

    owner, origin = np.nonzero(held[kernel_lines])
    line = kernel_lines[owner]
    paying = np.isin(origin, PREMIUMS)
    secured_by = np.where(origin == Origin.COUNT, FOR_LIFE, lines["secured_by"][line])
    premium_terms = (paying * known.profile[line], paying * lines["premium_years"][line])
    waiting = np.minimum(lines["seniority"][line], 0)
    pot, one = distinct(segment[line], origin, secured_by, *premium_terms, waiting)
    pots, pot_years = _pot_terms(line[one], origin[one], lines, products, known)
    ending = np.bincount(book.cells.line, book.cells.maturity <= horizon, len(segment))
    pots["matures"] = np.bincount(pot, ending[line], len(pots)) > 0
    years = np.maximum.reduceat(book.cells.maturity, spans(book.cells.line, len(segment))[0])
    np.maximum.at(pots["years"], pot, years[line])
    pot_of = np.full(held.shape, -1)
    pot_of[line, origin] = pot

    entries, entry_years = _conversions(book, lines, known, pot_of, kernel_lines, annuity_lines)
    first_year = np.where(amounts[annuity_lines, Origin.ANNUITY_AMOUNT] != 0, 0, horizon)
    np.minimum.at(first_year, entries["annuity"], entry_years + 1)
    guaranteed = np.where(
        np.arange(horizon)[:, None] < lines["guarantee_years"][leader],
        lines["guaranteed_rate"][leader],
        lines["later_guaranteed_rate"][leader],
    )
    segments = records(
        kinds.SEGMENT_TERMS,
        len(leader),
        product=lines["product_row"][leader],
        group=lines["group"][leader],
    )
    for name, members in (("line", kernel_lines), ("pot", line[one]), ("annuity", annuity_lines)):
        segments[f"first_{name}"], segments[f"end_{name}"] = spans(segment[members], len(leader))
    group_products = np.zeros(len(groups), dtype=np.int64)
    group_products[segments["group"]] = segments["product"]
    first_stake, end_stake = spans(owner, len(kernel_lines))
    terms = Liabilities(
        products=_product_terms(products),
        group_products=group_products,
        segments=segments,
        floors=guaranteed - deducted_loadings(book.products, book.lines)[leader],
        lines=records(
            kinds.LINE_TERMS,
            len(kernel_lines),
            reacts=lines["reacts"][kernel_lines],
            line=kernel_lines,
            profile=known.profile[kernel_lines],
            first_stake=first_stake,
            end_stake=end_stake,
            years=years[kernel_lines],
        ),
        line_years=known.rates,
        stake_pots=pot,
        stake_units=amounts[line, origin] * known.staying[line],
        stake_years=survival.stake_years(book, known, line, np.ascontiguousarray(origin)),
        pots=pots,
        pot_years=pot_years,
        annuities=records(
            kinds.ANNUITY_TERMS,
            len(annuity_lines),
            line=annuity_lines,
            group=lines["group"][annuity_lines],
            first_year=first_year,
        ),
        annuity_years=survival.annuity_years(book, known, lines["guaranteed_rate"], annuity_lines),
        conversions=entries,
        first_conversion=np.searchsorted(entry_years, np.arange(horizon + 1)),
    )
    return Layout(terms, groups, lines, amounts, known, origin[one], line)


_LAST: weakref.WeakKeyDictionary[Book, tuple[tuple, Layout]] = weakref.WeakKeyDictionary()


def lay_out(book: Book, horizon: int, by: tuple[str, ...], boundary: str) -> Layout:
    """The layout, kept for as long as the book lives: market shocks all share it."""
    key = (horizon, by, boundary)
    last = _LAST.get(book)
    if last is None or last[0] != key:
        last = _LAST[book] = (key, _lay_out(book, *key))
    return last[1]
