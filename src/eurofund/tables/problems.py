"""Messages that name the file, the row, the value and the cure.

A table that was read from a file is indexed by that file's row numbers, and keeps the
file's name in `attrs["source"]`. One made of several files or sheets names them in
`attrs["parts"]`, and its index tells both the part and the row.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from eurofund.errors import InputError

ROWS_SHOWN = 20  # of each fault
_PART = 10**8  # more than any file's rows


def source_of(table: pd.DataFrame) -> str:
    return str(table.attrs.get("source", "table"))


def _parts(table: pd.DataFrame) -> list[str]:
    return str(table.attrs.get("parts") or source_of(table).replace("\n", " ")).split("\n")


def stacked(tables: Sequence[pd.DataFrame], source: str) -> pd.DataFrame:
    """One below the other. Messages still name each row's own place."""
    parts: list[str] = []
    shifted = []
    for table in tables:
        shifted.append(table.set_axis(table.index + len(parts) * _PART))
        parts += _parts(table)
    whole = pd.concat(shifted)
    whole.attrs = {"source": source, "parts": "\n".join(parts)}  # text, since pandas copies attrs
    return whole


def with_unique_rows(table: pd.DataFrame, source: str) -> pd.DataFrame:
    """For a table in which one row of the file gave several."""
    turn = table.groupby(level=0).cumcount().to_numpy()
    table = table.set_axis(table.index + turn * _PART)
    table.attrs = {"source": source, "parts": "\n".join([source] * (turn.max(initial=0) + 1))}
    return table


def _shown(value: Any) -> str:
    if pd.isna(value):
        return "a blank"
    if isinstance(value, pd.Timestamp):
        return value.date().isoformat()
    return f"{value:.12g}" if isinstance(value, float | np.number) else repr(str(value)[:60])


class Problems:
    """Collects all that is wrong with one table, so that users see it in one go."""

    def __init__(self, table: pd.DataFrame) -> None:
        self.table = table
        self.messages: list[str] = []

    def add(self, message: str) -> None:
        self.messages.append(f"{source_of(self.table)}: {message}")

    def _place(self, at: int) -> str:
        row = self.table.index[at]
        if "parts" not in self.table.attrs:
            return f"{source_of(self.table)}, row {row}"
        return f"{_parts(self.table)[row // _PART]}, row {row % _PART}"

    def heading(self, column: str) -> str:
        """The column as the file names it, then as we do."""
        theirs = self.table.attrs.get("headings", {}).get(column)
        return f"{theirs} ({column})" if theirs else column

    def flag(self, wrong: Any, column: str, complaint: str, most: int = ROWS_SHOWN) -> None:
        """Report the rows where `wrong` is true. `complaint` follows the value and gives a cure."""
        rows = np.flatnonzero(np.asarray(wrong))
        for at in rows[:most]:
            value = self.table[column].iloc[at] if column in self.table else None
            self.messages.append(
                f"{self._place(at)}, column {self.heading(column)}: {_shown(value)} {complaint}"
            )
        if (more := len(rows) - most) > 0:
            plural = "s" * (more > 1)
            self.add(
                f"column {self.heading(column)} has the same fault in {more:,} more row{plural}."
            )

    def raise_any(self) -> None:
        if self.messages:
            raise InputError(self.messages)
