"""From a workbook (xlsx, xlsm, xlsb, xls, ods) to grids of cells, as text."""

import datetime as dt
import io
import re
import zipfile
from pathlib import Path, PurePosixPath
from typing import Any
from xml.etree import ElementTree

import pandas as pd
from python_calamine import CalamineWorkbook, SheetTypeEnum

from eurofund.tables.limits import check_shape, check_size
from eurofund.tables.numerals import unambiguous
from eurofund.tables.text import as_text

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_CELL = rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"'
_ERROR = re.compile(_CELL + rb'[^>]* t="e"[^>]*(?<!/)>.*?<(?:\w+:)?v>([^<]*)', re.DOTALL)
_NEVER_COMPUTED = re.compile(
    _CELL + rb'(?![^>]* t="str")[^>]*><f[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_FAR_RIGHT = re.compile(rb'<(?:\w+:)?c r="([A-Z]{3})(\d+)"[^>]*(?<!/)>')


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**at for at, letter in enumerate(reversed(letters)))


def _written(cell: Any) -> str | None:
    if isinstance(cell, str):
        return cell or None
    if isinstance(cell, float):
        return unambiguous(cell)
    return cell.isoformat() if isinstance(cell, dt.date) else str(cell)


class Workbook:
    """Sheets are read when asked for."""

    def __init__(self, path: Path, content: bytes) -> None:
        self._path = path
        self._parts: dict[str, str] = {}  # of an xlsx file, by sheet
        if content.startswith(SIGNATURES[0]):
            self._archive = zipfile.ZipFile(io.BytesIO(content))
            check_size(path, "bytes", sum(part.file_size for part in self._archive.infolist()))
            if "xl/workbook.xml" in self._archive.namelist():
                self._parts = self._sheet_parts()
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = self._book.sheets_metadata
        self.names = [sheet.name for sheet in sheets if sheet.typ == SheetTypeEnum.WorkSheet]

    @property
    def shows_errors(self) -> bool:
        """Calamine gives a cell such as #REF! as a blank. In an xlsx file we find it ourselves."""
        return bool(self._parts)

    def _sheet_parts(self) -> dict[str, str]:
        links = ElementTree.fromstring(self._archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        book = ElementTree.fromstring(self._archive.read("xl/workbook.xml"))
        return {
            sheet.get("name", ""): str(PurePosixPath("/xl", targets[link])).lstrip("/")
            for sheet in book.iterfind(".//{*}sheet")
            for key, link in sheet.items()
            if key.endswith("}id")
        }

    def _faulty_cells(self, name: str) -> dict[tuple[int, int], str]:
        """By row and column number. Also refuses a sheet that one far cell makes enormous."""
        xml = self._archive.read(self._parts[name]) if self._parts else b""
        if far := _FAR_RIGHT.findall(xml):
            rows, columns = max(int(r) for _, r in far), max(_column_number(c) for c, _ in far)
            check_shape(self._path, rows, columns, "workbook cells")
        found = _ERROR.findall(xml) if b' t="e"' in xml else []
        if b"<f" in xml:
            found += [(*cell, b"#NOT COMPUTED") for cell in _NEVER_COMPUTED.findall(xml)]
        return {(int(row), _column_number(column)): text.decode() for column, row, text in found}

    def grid(self, name: str, rows: int | None = None) -> pd.DataFrame:
        """Indexed by row number: all of a sheet, or its first rows."""
        faulty = self._faulty_cells(name)
        sheet = self._book.get_sheet_by_name(name)
        check_shape(self._path, sheet.total_height + 1, sheet.total_width + 1, "workbook cells")
        cells = sheet.to_python(skip_empty_area=False, nrows=rows)
        for (row, column), text in faulty.items():
            if row <= len(cells) and column <= len(cells[0]):
                cells[row - 1][column - 1] = text
        numbers = range(1, len(cells) + 1)
        columns = {
            at: as_text(pd.Series([_written(cell) for cell in column], numbers, dtype="str"))
            for at, column in enumerate(zip(*cells, strict=True))
        }
        return pd.DataFrame(columns, numbers)
