"""A workbook of plain tables. Text stays text, and the same tables give the same bytes."""

import datetime as dt
import io
from collections.abc import Collection
from pathlib import Path
from typing import Any

import pandas as pd
import xlsxwriter

from eurofund.tables.storage import replacing


class Workbook:
    def __init__(self) -> None:
        self._sheets: list[tuple[str, str, pd.DataFrame, Collection[str]]] = []

    def sheet(self, name: str, title: str, table: pd.DataFrame, bold: Collection[str] = ()) -> None:
        """Rows whose label is in `bold` stand out. A label with `(ratio)` shows its row in %."""
        self._sheets.append((name, title, table, bold))

    def save(self, path: str | Path) -> None:
        content = io.BytesIO()
        with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
            book.set_properties({"created": dt.datetime(2000, 1, 1)})
            for name, title, table, bold in self._sheets:
                _write_sheet(book, name, title, table, bold)
        with replacing(path) as partial:
            partial.write_bytes(content.getvalue())


def _write_sheet(
    book: Any, name: str, title: str, table: pd.DataFrame, bold: Collection[str]
) -> None:
    sheet = book.add_worksheet(name)
    styles = {
        (strong, ratio): book.add_format(
            {"bold": strong, "num_format": "0.000%" if ratio else "#,##0"}
        )
        for strong in (False, True)
        for ratio in (False, True)
    }
    sheet.write_string(0, 0, title, book.add_format({"bold": True, "font_size": 12}))
    textual = [table[column].dtype.kind not in "fi" for column in table]
    for at, column in enumerate(table):
        heading = {"bold": True, "bottom": 1, "align": "left" if textual[at] else "right"}
        sheet.write_string(1, at, str(column), book.add_format(heading))
        longest = max(map(len, map(str, [column, *table[column].dropna()]))) if textual[at] else 0
        sheet.set_column(
            at, at, min(longest + 2, 70) if textual[at] else max(15, len(str(column)) + 2)
        )
    for row, cells in enumerate(table.itertuples(index=False), start=2):
        labels = [cell for cell in cells if isinstance(cell, str)]
        style = styles[any(t in bold for t in labels), any("(ratio)" in t for t in labels)]
        for at, cell in enumerate(cells):
            if isinstance(cell, str):
                sheet.write_string(row, at, cell, style)
            elif not pd.isna(cell):
                sheet.write_number(row, at, cell, style)
    sheet.freeze_panes(2, [*textual, False].index(False))
    sheet.autofilter(1, 0, len(table) + 1, len(table.columns) - 1)
