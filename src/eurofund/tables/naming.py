"""From a file's columns and codes to ours, as `inputs.columns` says."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from eurofund.errors import InputError, notice
from eurofund.parameters.inputs import ColumnMap
from eurofund.tables.cells import Conventions
from eurofund.tables.headings import Headings, Meaning
from eurofund.tables.layout import Block
from eurofund.tables.numerals import unit_named
from eurofund.tables.problems import ROWS_SHOWN, Problems, source_of
from eurofund.tables.source import Source
from eurofund.tables.text import as_text, folded, listed, suggestion
from eurofund.tables.totals import TotalRows, find_totals

_SCALED = re.compile(
    r"\b(?:[km] ?(?:€|eur(?:os?)?\b)|(?:en|in) (?:milliers|millions|thousands)\b)", re.IGNORECASE
)


@dataclass(frozen=True, eq=False)
class Named:
    """A file's cells under our names, not yet typed."""

    cells: pd.DataFrame
    conventions: Conventions = field(default_factory=Conventions)
    totals: TotalRows = field(default_factory=TotalRows)
    entries: frozenset[str] = frozenset()  # the keys of `inputs.columns` that served
    problems: tuple[str, ...] = ()


def _code(text: str) -> str:
    """YAML reads the code 01 as 1."""
    return str(int(text)) if text.isdecimal() and len(text) < 20 else folded(text)


def _recoded(cells: pd.Series, codes: dict[str, str | None]) -> pd.Series:
    text, meanings = as_text(cells), {_code(theirs): ours for theirs, ours in codes.items()}
    changes = {each: meanings.get(_code(each), each) for each in text.dropna().unique().tolist()}
    return text.map(changes).astype("str")


def _kept(cells: pd.Series, keep: list[str]) -> pd.Series:
    text, codes = as_text(cells).fillna(""), set(map(_code, keep))
    return text.isin([each for each in text.unique().tolist() if _code(each) in codes])


def _check_header(block: Block, meanings: list[Meaning], source: Source) -> None:
    if any(meaning.name for meaning in meanings):
        return
    names = [heading for heading in block.headings if heading]
    # With no header, this row is somebody's policy: it must not reach a log.
    is_data = any(re.search(r"\d{3}|^[\d.,-]+$", name) for name in names)
    found = (
        "" if is_data or not names else f" Its header seems to be: {', '.join(names[:40])[:600]}."
    )
    needed = ", ".join(column.name for column in source.schema.columns if column.required)
    raise InputError(
        f"{source_of(block.cells)}: no header names a column of {source.schema.name}, such as "
        f"{needed}.{found} Add one, or give your names in inputs.columns.{source.schema.name} "
        "(--column)."
    )


def _report_ignored(block: Block, meanings: list[Meaning], source: Source) -> None:
    absent = {column.name for column in source.schema.columns} - {each.name for each in meanings}
    ignored = [
        f"{heading!r}{suggestion(folded(heading), sorted(absent), 0.87)}"
        if heading
        else f"number {at + 1}, which has no name"
        for at, (heading, meaning) in enumerate(zip(block.headings, meanings, strict=True))
        if not (meaning.name or meaning.entry) and (heading or block.cells[at].notna().any())
    ]
    if ignored:
        notice(f"{source_of(block.cells)}: unknown columns are ignored: {', '.join(ignored)}.")


def _uneven_rows(block: Block, meanings: list[Meaning], source: Source) -> pd.Series:
    """The number of cells of each row that has too many or too few."""
    if block.written is None:
        return pd.Series()
    written = block.written[block.cells.index]
    last = max(at for at, heading in enumerate(block.headings) if heading)
    # A row may stop before columns in which a blank stays a blank.
    columns = [source.schema.describing(meaning.name or "") for meaning in meanings]
    vital = [at for at, c in enumerate(columns) if c and (c.required or c.default is not None)]
    short = written <= max(vital, default=0)
    if len(early := written.index[(written <= last) & ~short]):
        notice(f"{source_of(block.cells)}: missing last cells are read as blanks: {listed(early)}.")
    return written[short | written.index.isin(block.overlong_rows())]


def _report_uneven(uneven: pd.Series, block: Block, problems: Problems) -> None:
    for row, cells in uneven.head(ROWS_SHOWN).items():
        cure = (
            "Put quotation marks around a cell that holds the separator, such as a decimal comma."
            if cells > block.header_width
            else "Check that the file is whole, and give each row all its separators."
        )
        problems.messages.append(
            f"{source_of(block.cells)}, row {row}: the header has {block.header_width} cells, and "
            f"this row has {cells}. {cure}"
        )
    if len(uneven) > ROWS_SHOWN:
        problems.add(f"{len(uneven) - ROWS_SHOWN:,} more rows have too few or too many cells.")


def _stated_units(block: Block, meanings: list[Meaning], problems: Problems) -> dict[str, str]:
    units = {}
    for at, meaning in enumerate(meanings):
        below = block.units.get(at, "")
        if meaning.name and below in ("$", "£"):
            problems.add(
                f"column {block.headings[at]} has the unit {below}. Give amounts in euros."
            )
        unit = meaning.unit or ("decimal" if below == "decimal" else unit_named(below))
        if meaning.name and unit:
            units[meaning.name] = unit
    return units


def _selected(cells: pd.DataFrame, block: Block, maps: list[ColumnMap]) -> pd.DataFrame:
    for at, mapping in enumerate(maps):
        if mapping.keep:
            kept = _kept(block.cells.loc[cells.index, at], mapping.keep)
            notice(
                f"{source_of(cells)}: {kept.sum():,} rows are kept, whose {block.headings[at]} is "
                f"{' or '.join(mapping.keep)}; {(~kept).sum():,} are left out."
            )
            cells = cells[kept]
    return cells


def _fill(table: pd.DataFrame, settings: dict[str, ColumnMap], source: Source) -> set[str]:
    """Apply `value` and `prefix`. Gives the entries that added a column."""
    headings, added = Headings(source), set()
    for entry, mapping in source.columns.items():
        name = mapping and mapping.value is not None and headings.ours(mapping.name or entry)
        if mapping and name and name not in table and not mapping.name:
            table[name], settings[name] = pd.Series(np.nan, table.index, "str"), mapping
            added.add(entry)
    for name, mapping in settings.items():
        if mapping.value is not None:
            table[name] = as_text(table[name]).fillna(mapping.value)
        if mapping.prefix:
            table[name] = mapping.prefix + as_text(table[name])
    return added


def name_columns(block: Block, source: Source) -> Named:
    headings, schema = Headings(source), source.schema
    meanings = [headings.meaning(each) if each else Meaning(None) for each in block.headings]
    maps = [headings.mapping(meaning) for meaning in meanings]
    _check_header(block, meanings, source)
    _report_ignored(block, meanings, source)
    problems = Problems(block.cells)
    positions: dict[str, int] = {}
    for at, meaning in enumerate(meanings):
        if meaning.name and positions.setdefault(meaning.name, at) != at:
            problems.add(
                f"columns {block.headings[positions[meaning.name]]!r} and {block.headings[at]!r} "
                f"both give {meaning.name}. Remove one, or set "
                f"{source.column_setting(block.headings[at], 'null')}."
            )
    cells = block.cells.copy(deep=False)
    for at, mapping in enumerate(maps):
        if mapping.codes:
            cells[at] = _recoded(cells[at], mapping.codes)
    columns = {at: c for name, at in positions.items() if (c := schema.describing(name))}
    totals = find_totals(cells, columns)
    uneven = _uneven_rows(block, meanings, source).drop(list(totals.sure), errors="ignore")
    _report_uneven(uneven, block, problems)
    if len(uneven) or any(mapping.keep for mapping in maps):  # the rows left no longer add up
        dropped = [*totals.sure, *(totals.labelled if len(uneven) else ())]
        if dropped:
            notice(f"{source_of(cells)}: left out as a total: {listed(dropped)}.")
        cells = _selected(cells.drop(index=[*uneven.index, *dropped]), block, maps)
        totals = TotalRows(labelled=tuple(row for row in totals.labelled if row in cells.index))
    table = cells[list(positions.values())].set_axis(list(positions), axis=1)
    theirs = {name: block.headings[at] for name, at in positions.items()}
    table.attrs["headings"] = {n: h for n, h in theirs.items() if folded(h) != n}
    settings = {name: maps[at] for name, at in positions.items()}
    entries = {each.entry for each in meanings if each.entry} | _fill(table, settings, source)
    units = _stated_units(block, meanings, problems)
    scaled = _SCALED.search(block.title)
    if (
        scaled
        and not any(each.unit for each in maps)
        and not {"thousands", "millions"} & {*units.values()}
    ):
        problems.add(
            f"the title says {scaled[0]!r}. Give each column of amounts its unit: set "
            f"{source.column_setting('NAME', '{unit: thousands}')}, or millions, or euros."
        )
    conventions = Conventions(settings, units, block.usual_mark, block.hides_errors)
    return Named(table, conventions, totals, frozenset(entries), tuple(problems.messages))
