"""From a file's bytes to a grid of cells, whatever the format."""

import codecs
import csv
import io
from pathlib import Path

import pandas as pd
from python_calamine import CalamineError, CalamineWorkbook

from eurofund.errors import InputError

WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def _decode(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


def _text_grid(path: Path) -> pd.DataFrame:
    text = _decode(path.read_bytes())
    head = text[:20_000].splitlines()[:30]
    separator = max(";\t,", key=lambda mark: sum(mark in line for line in head))
    rows = list(csv.reader(io.StringIO(text, newline=None), delimiter=separator))
    return pd.DataFrame(rows, index=range(1, len(rows) + 1), dtype="str")


def read_sheets(path: Path) -> dict[str, pd.DataFrame]:
    """A file's grids by sheet name, indexed by row number. A text file has one, with no name."""
    try:
        with path.open("rb") as file:
            if file.read(4) not in WORKBOOK_SIGNATURES:
                return {"": _text_grid(path)}
            file.seek(0)
            workbook = CalamineWorkbook.from_filelike(file)
        sheets = {}
        for name in workbook.sheet_names:
            rows = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
            sheets[name] = pd.DataFrame(rows, index=range(1, len(rows) + 1), dtype=object)
        return sheets
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path.") from None
    except (CalamineError, csv.Error, UnicodeError) as error:
        raise InputError(f"{path} cannot be read ({error}). Save it again as CSV.") from None


def is_parquet(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(4) == b"PAR1"
