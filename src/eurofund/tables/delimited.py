"""From delimited text to a grid of cells."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from eurofund.errors import InputError
from eurofund.tables.limits import check_shape
from eurofund.tables.source import Source
from eurofund.tables.text import as_text

_SEPARATORS = ";\t|,"  # the comma last, since it is also a decimal mark
_HEAD_BYTES, _HEAD_ROWS = 120_000, 100
_EXCEL_HINT = re.compile(rb'"?sep=(.)"?[;,\t]*(?=[\r\n])', re.IGNORECASE)

Recognised = Callable[[Iterable[str]], int]  # how many of a row's cells are headings


def _split(text: str, separator: str, most: int | None = None) -> list[list[str]]:
    lines = io.StringIO(text, newline=None)
    rows = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    return list(itertools.islice(rows, most))


def _separator(head: str, recognised: Recognised) -> str:
    """The one that gives a header, or failing that, that splits the most rows."""

    def merit(separator: str) -> tuple[int, int]:
        rows = [row for row in _split(head, separator, _HEAD_ROWS) if len(row) > 1]
        return max((recognised(row[:100]) for row in rows), default=0), len(rows)

    return max(_SEPARATORS, key=merit)


def _parse(content: bytes, separator: str, width: int) -> tuple[pd.DataFrame, dict[int, list[str]]]:
    """The rows that have `width` cells, and the others by their number."""
    others: dict[int, str] = {}

    def set_aside(row: pyarrow.csv.InvalidRow) -> str:
        others[row.number] = row.text
        return "skip"

    names = [str(at) for at in range(width)]
    table = pyarrow.csv.read_csv(
        pa.BufferReader(content),
        pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=1 << 24),
        pyarrow.csv.ParseOptions(
            delimiter=separator,
            newlines_in_values=True,
            ignore_empty_lines=False,
            invalid_row_handler=set_aside,
        ),
        pyarrow.csv.ConvertOptions(
            column_types=dict.fromkeys(names, pa.large_string()),
            strings_can_be_null=True,
            null_values=[""],
        ),
    )
    numbers = np.delete(np.arange(1, len(table) + len(others) + 1), [row - 1 for row in others])
    regular = table.to_pandas().set_axis(numbers).set_axis(range(width), axis=1)
    return regular, {
        row: list(itertools.chain(*_split(text, separator))) for row, text in others.items()
    }


def _check_quotes(grid: pd.DataFrame, separator: str, width: int, source: Source) -> None:
    """A quotation mark that is never closed takes the rows below it into one cell."""
    for _, cells in grid.items():
        broken = cells[cells.str.contains("[\r\n]")]
        for row, cell in broken.items():
            if re.split("[\r\n]", cell, maxsplit=1)[1].count(separator) >= max(width - 1, 1):
                raise InputError(
                    f"{source.path}, row {row}: a quotation mark opens a cell that runs over the "
                    "next rows. Close it, or remove it."
                )


def read_delimited(
    content: bytes, source: Source, recognised: Recognised
) -> tuple[pd.DataFrame, pd.Series, str]:
    """The grid by row number, how many cells each row was written with, and the separator."""
    separator = source.formats.separator
    if hint := _EXCEL_HINT.match(content):
        separator, content = separator or hint[1].decode(), content[hint.end() :]
    content = content.rstrip(b"\x1a") + b"\n"  # DOS ended its files so
    head = content[:_HEAD_BYTES].decode(errors="ignore")
    separator = separator or _separator(head, recognised)
    widths = Counter(len(row) for row in _split(head, separator, _HEAD_ROWS) if row)
    width = max(widths, key=lambda each: (widths[each], each), default=1)
    lines = max(content.count(b"\n"), content.count(b"\r"))
    check_shape(source.path, lines, max(widths, default=1))
    grid, others = _parse(content, separator, width)
    written = pd.Series(width, grid.index)
    if others:
        lengths = pd.Series({row: len(cells) for row, cells in others.items()})
        check_shape(source.path, lines, lengths.max())
        ragged = pd.DataFrame(
            dict(enumerate(itertools.zip_longest(*others.values()))), list(others), dtype="str"
        )
        grid = pd.concat([grid, ragged]).sort_index().astype("str")
        written = pd.concat([written, lengths]).sort_index()
    if b'"' in content and len(grid) < lines:
        _check_quotes(grid, separator, width, source)
    if f'{separator} "' in head:  # after a space, the parser keeps the quotation marks
        grid = grid.apply(lambda cells: cells.str.replace(r'^ +"(.*)" *$', r"\1", regex=True))
    return grid.apply(as_text), written, separator
