"""From a file, whatever its format, to the block of cells that holds a table."""

import csv
import dataclasses
import zipfile
import zlib
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from python_calamine import CalamineError

from eurofund.errors import InputError, notice
from eurofund.tables import eiopa, hmd, life_table_layouts, prophet, workbooks
from eurofund.tables.decoding import as_utf8
from eurofund.tables.delimited import read_delimited
from eurofund.tables.headings import Headings
from eurofund.tables.layout import TOP_ROWS, Block, filled_rows, find_block, header_row
from eurofund.tables.limits import LIMITS, check_shape, check_size
from eurofund.tables.problems import source_of, stacked, with_unique_rows
from eurofund.tables.source import Source
from eurofund.tables.storage import check_format
from eurofund.tables.text import as_text, folded

_NOT_TABLES = {
    b"\x1f\x8b": "is compressed. Unpack it",
    b"%PDF": "is a PDF file. Export the table as CSV, Excel or Parquet",
    b"version https://git-lfs": "is a Git LFS pointer. Run `git lfs pull`",
}
_DAMAGED = (
    *(CalamineError, zipfile.BadZipFile, zlib.error, ElementTree.ParseError),
    *(pa.ArrowException, csv.Error),
)


def _content(path: Path) -> bytes:
    try:
        check_size(path, "bytes", path.stat().st_size)
        with path.open("rb") as file:  # a pipe has no size
            content = file.read() if path.is_file() else file.read(LIMITS["bytes"] // 4 + 1)
            if file.read(1):
                raise InputError(f"{path} is too long for a pipe. Save it as a file.")
            return content
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path.") from None


def _parquet_block(content: bytes, source: Source) -> Block:
    file = pq.ParquetFile(pa.BufferReader(content))
    check_shape(source.path, file.metadata.num_rows, file.metadata.num_columns)
    check_format(source.path, file.schema_arrow)
    arrow = file.read()
    columns = {}
    for at, column in enumerate(arrow.columns):
        if pa.types.is_date(column.type):
            column = column.cast(pa.timestamp("ms"))
        elif column.type == pa.float32() or pa.types.is_decimal(column.type):
            column = column.cast(pa.string()).cast(pa.float64())  # 0.1, not 0.10000000149
        cells = column.to_pandas()
        columns[at] = as_text(cells) if cells.dtype.kind == "O" else cells
    table = pd.DataFrame(columns).set_axis(range(1, len(arrow) + 1))
    table.attrs["source"] = str(source.path)
    return Block(filled_rows(table), arrow.column_names)


def _sheet(workbook: workbooks.Workbook, name: str, source: Source) -> pd.DataFrame:
    grid = workbook.grid(name)
    grid.attrs["source"] = f"{source.path}{f', sheet {name}' * (len(workbook.names) > 1)}"
    return grid


def _chosen_sheets(workbook: workbooks.Workbook, source: Source) -> list[str]:
    """The sheet that is named, or that has the table's name; else all."""
    wanted = source.formats.sheet
    named = [
        name for name in workbook.names if folded(name) == folded(wanted or source.schema.name)
    ]
    if wanted and not named:
        setting = source.format_setting("sheet", f"one of: {', '.join(workbook.names)}")
        raise InputError(f"{source.path} has no sheet {wanted!r}. Set {setting}.")
    return [wanted] if wanted in workbook.names else named or workbook.names


def _fitting_sheet(workbook: workbooks.Workbook, names: list[str], source: Source) -> str:
    """The one whose header is the table's."""
    if len(names) == 1:
        return names[0]
    headings = Headings(source)
    tops = {name: filled_rows(workbook.grid(name, 2 * TOP_ROWS)) for name in names}
    counts = {name: header_row(top, headings)[1] for name, top in tops.items() if len(top)}
    best = max(counts.values(), default=0)
    required = sum(column.required for column in source.schema.columns)
    fitting = [name for name, count in counts.items() if count >= min(best, max(required, 2))]
    if len(fitting) != 1:
        setting = source.format_setting("sheet", f"one of: {', '.join(fitting or names)}")
        raise InputError(f"{source.path}: it is not clear which sheet to read. Set {setting}.")
    if len(counts) > 1:
        notice(f"{source.path}: sheet {fitting[0]} is read, and the others are left out.")
    return fitting[0]


def _is_wide_life_table(grid: pd.DataFrame, source: Source) -> bool:
    if source.schema.name != "mortality_tables" or not life_table_layouts.is_wide(grid):
        return False
    renamed = any(mapping and mapping.name for mapping in source.columns.values())
    return not renamed


def _workbook_block(content: bytes, source: Source) -> Block:
    workbook = workbooks.Workbook(source.path, content)
    if source.schema.name == "curve" and eiopa.is_eiopa(workbook):
        block = Block.of(eiopa.euro_curves(source.path, workbook))
        return dataclasses.replace(block, units={1: "decimal", 2: "decimal"})
    names = _chosen_sheets(workbook, source)
    if source.schema.name == "mortality_tables":
        grids = {name: _sheet(workbook, name, source) for name in names}
        wide = {name: grid for name, grid in grids.items() if _is_wide_life_table(grid, source)}
        if wide:
            if others := [name for name, grid in grids.items() if len(grid) and name not in wide]:
                notice(f"{source.path}: these sheets are left out: {', '.join(others)}.")
            tables = [life_table_layouts.from_wide(grid, name) for name, grid in wide.items()]
            return Block.of(stacked(tables, str(source.path)))
    grid = _sheet(workbook, _fitting_sheet(workbook, names, source), source)
    block = find_block(grid, Headings(source))
    return dataclasses.replace(block, hides_errors=not workbook.shows_errors)


def _text_block(content: bytes, source: Source) -> Block:
    content = as_utf8(content, source)
    if source.schema.name == "mortality_tables" and life_table_layouts.is_xtbml(content):
        return Block.of(life_table_layouts.from_xtbml(source.path, content))
    if source.schema.name == "mortality_history" and hmd.is_hmd(
        content[:1000].decode(errors="ignore")
    ):
        history = hmd.to_table(source.path, content.decode())
        return Block.of(with_unique_rows(history, str(source.path)))
    if content[:200].lstrip().lower().startswith((b"<?xml", b"<html", b"<!doctype", b"<table")):
        raise InputError(f"{source.path} is XML or HTML. Open it, and save it as xlsx or CSV.")
    headings = Headings(source)
    grid, written, separator = read_delimited(content, source, headings.recognised)
    grid.attrs["source"] = str(source.path)
    if _is_wide_life_table(grid, source):
        block = Block.of(life_table_layouts.from_wide(grid, source.path.stem))
    else:
        block = find_block(grid, headings, written)
    return dataclasses.replace(block, usual_mark="." if separator == "," else "")


def _any_block(source: Source) -> Block:
    content = _content(source.path)
    for signature, complaint in _NOT_TABLES.items():
        if content.startswith(signature):
            raise InputError(f"{source.path} {complaint}.")
    try:
        if content.startswith(b"PAR1"):
            return _parquet_block(content, source)
        if content.startswith(workbooks.SIGNATURES):
            return _workbook_block(content, source)
        return _text_block(content, source)
    except (*_DAMAGED, KeyError, OSError) as error:
        raise InputError(
            f"{source.path} cannot be read ({type(error).__name__}): it may be cut short, zipped "
            "or protected by a password. Save it again as CSV, xlsx or Parquet."
        ) from None


def read_block(source: Source) -> Block:
    """The format is told from the contents, not from the file's name."""
    block = _any_block(source)
    if source.schema.name != "scenarios" or not prophet.is_prophet(wide := block.frame()):
        return block
    if len(long := block.overlong_rows()):
        raise InputError(
            f"{source_of(wide)}, row {long[0]}: there are more cells than headings. Separate "
            "cells by semicolons if numbers have a decimal comma."
        )
    return Block.of(with_unique_rows(prophet.to_long(wide), source_of(wide)))
