"""Messages that name the file, the row, the value and the cure.

A table that was read from a file is indexed by that file's row numbers, and keeps the
file's name in `attrs["source"]`.
"""

from typing import Any

import numpy as np
import pandas as pd

from eurofund.errors import InputError

ROWS_SHOWN = 5


def source_of(table: pd.DataFrame) -> str:
    return str(table.attrs.get("source", "table"))


def _shown(value: Any) -> str:
    if pd.isna(value):
        return "a blank"
    if isinstance(value, pd.Timestamp):
        return value.date().isoformat()
    return repr(value[:60]) if isinstance(value, str) else f"{value:.12g}"


class Problems:
    """Collects all that is wrong with one table, so that users see it in one go."""

    def __init__(self, table: pd.DataFrame) -> None:
        self.table = table
        self.messages: list[str] = []

    def add(self, message: str) -> None:
        self.messages.append(f"{source_of(self.table)}: {message}")

    def flag(self, wrong: Any, column: str, complaint: str) -> None:
        """Report the rows where `wrong` is true. `complaint` follows the value and gives a cure."""
        rows = np.flatnonzero(np.asarray(wrong))
        for at in rows[:ROWS_SHOWN]:
            value = self.table[column].iloc[at] if column in self.table else None
            self.messages.append(
                f"{source_of(self.table)}, row {self.table.index[at]}, column {column}: "
                f"{_shown(value)} {complaint}"
            )
        if len(rows) > ROWS_SHOWN:
            self.add(f"column {column} has the same fault in {len(rows) - ROWS_SHOWN:,} more rows.")

    def raise_any(self) -> None:
        if self.messages:
            raise InputError(self.messages)
