"""One file of one table, with what its user said about it."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from eurofund.parameters.inputs import ColumnMap, FileFormat
from eurofund.tables.schema import Schema


@dataclass(frozen=True)
class Source:
    path: Path
    schema: Schema
    formats: FileFormat = field(default_factory=FileFormat)
    columns: Mapping[str, ColumnMap | None] = field(default_factory=dict)  # by the file's names
    valuation_date: dt.date | None = None

    def format_setting(self, key: str, values: str) -> str:
        """For a cure: where the user says how the file is written."""
        return f"inputs.formats.{self.schema.name}.{key} (--{key}) to {values}"

    def column_setting(self, heading: str, value: str) -> str:
        """For a cure: where the user says what a column is."""
        return f"`{heading}: {value}` in inputs.columns.{self.schema.name} (--column)"
