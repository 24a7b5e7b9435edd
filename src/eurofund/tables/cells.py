"""From cells as written to typed values. A cell that cannot be read becomes a blank here,
and `complaint` says what was expected."""

import pandas as pd

from eurofund.tables.schema import NUMERIC_KINDS, Column

_FLAGS = dict.fromkeys(("true", "yes", "1", "1.0", "vrai", "oui"), True) | dict.fromkeys(
    ("false", "no", "0", "0.0", "faux", "non"), False
)
_TERM_UNITS = {"Y": 1.0, "M": 12.0}


def as_text(cells: pd.Series) -> pd.Series:
    """Trimmed text, with blanks as missing values."""
    if cells.dtype == object:  # a spreadsheet holds the code 12 as the number 12.0
        cells = cells.map(lambda c: str(int(c)) if isinstance(c, float) and c.is_integer() else c)
    text = cells.astype("str").str.strip()
    return text.mask(text == "")


def _numbers(text: pd.Series) -> pd.Series:
    readable = text.str.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
    return text.where(readable).astype(float)


def _terms(text: pd.Series) -> pd.Series:
    per_year = text.str[-1].str.upper().map(_TERM_UNITS).astype(float)
    return _numbers(text.where(per_year.isna(), text.str[:-1])) / per_year.fillna(1.0)


def parse(text: pd.Series, column: Column) -> pd.Series:
    if column.kind == "text":
        return text
    if column.kind == "choice":
        meanings = {choice.lower(): choice for choice in column.choices} | dict(column.synonyms)
        return text.str.lower().map(meanings).astype("str")
    if column.kind == "flag":
        return text.str.lower().map(_FLAGS).astype("boolean")
    if column.kind == "date":
        return pd.to_datetime(text, format="ISO8601", errors="coerce").astype("datetime64[ms]")
    numbers = _terms(text) if column.kind == "term" else _numbers(text)
    return numbers.where(numbers % 1 == 0) if column.kind == "integer" else numbers


def is_typed(cells: pd.Series, column: Column) -> bool:
    """Whether the cells, as in a Parquet file, need no parsing."""
    return column.kind in NUMERIC_KINDS and column.kind != "integer" and cells.dtype == float


def complaint(column: Column) -> str:
    return {
        "choice": f"is not known. Use one of: {', '.join(column.choices)}.",
        "flag": "is neither true nor false. Write one of these.",
        "date": "is not a date. Write it as 2025-12-31.",
        "integer": "is not a whole number. Write it as 12.",
        "term": "is not a term. Write it as 10Y, 6M or a number of years.",
    }.get(column.kind, "is not a number. Write it as 1234.56.")
