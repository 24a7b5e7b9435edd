"""From a user's files to a clean, checked table."""

import dataclasses
import datetime as dt
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from eurofund.errors import InputError
from eurofund.parameters.inputs import ColumnMap, FileFormat, InputSettings, as_list
from eurofund.parameters.section import validated
from eurofund.tables.catalogue import schema_of
from eurofund.tables.conforming import checked_table, conform
from eurofund.tables.files import read_block
from eurofund.tables.headings import Headings
from eurofund.tables.naming import Named, name_columns
from eurofund.tables.problems import stacked
from eurofund.tables.schema import Schema
from eurofund.tables.source import Source
from eurofund.tables.text import suggestion

__all__ = ["conform", "examine", "read_table", "sources_of"]

Paths = str | Path | Sequence[str | Path]


def sources_of(
    paths: Paths,
    table: str,
    columns: Mapping[str, Mapping[str, str | ColumnMap | None]],
    formats: Mapping[str, FileFormat],
    valuation_date: dt.date | None = None,
) -> list[Source]:
    """Each file with its settings: the table's, then those under the file's own name."""
    if not as_list(paths):
        raise InputError(f"No file is given for {table}. Give at least one.")
    sources = []
    for path in map(Path, as_list(paths)):
        maps = {**columns.get(table, {}), **columns.get(path.name, {})}
        stated: dict[str, Any] = {}
        for key in (table, path.name):
            stated |= formats.get(key, FileFormat()).model_dump(exclude_none=True)
        mappings = {k: ColumnMap(name=v) if isinstance(v, str) else v for k, v in maps.items()}
        sources.append(
            Source(path, schema_of(table), FileFormat(**stated), mappings, valuation_date)
        )
    return sources


def _wrong_targets(source: Source) -> list[str]:
    headings, schema = Headings(source), source.schema
    return [
        f"inputs.columns.{schema.name}.{entry}: there is no column {target}"
        f"{suggestion(target, (column.name for column in schema.columns))}. Give a name from: "
        f"{', '.join(column.name for column in schema.columns)}."
        for entry, mapping in source.columns.items()
        if mapping
        and (mapping.name or not mapping.keep)
        and not headings.ours(target := mapping.name or entry)
    ]


def _idle_entries(sources: list[Source], parts: list[Named]) -> list[str]:
    """A misspelt name would leave an optional column at its default."""
    served = {entry for part in parts for entry in part.entries}
    idle = {
        e: s for s in sources for e, mapping in s.columns.items() if mapping and e not in served
    }
    return [
        f"{source.path} has no column {entry!r}, which inputs.columns (--column) names. Correct "
        "that name, or remove it."
        for entry, source in idle.items()
    ]


def _side_by_side(parts: list[Named], schema: Schema) -> bool:
    """Files that share only the key, as deaths and exposures do, are halves of the same rows."""
    names = [name for part in parts for name in part.cells if name not in schema.key]
    alternatives = {name for names in schema.one_of for name in names}
    return len(parts) > 1 and len(names) == len(set(names) - alternatives)


def _narrowed(source: Source, part: Named) -> Source:
    schema = source.schema
    columns = tuple(c for c in schema.columns if c.name in part.cells or c.name in schema.key)
    return dataclasses.replace(
        source, schema=dataclasses.replace(schema, columns=columns, one_of=())
    )


def _joined(table: pd.DataFrame, key: list[str]) -> pd.DataFrame:
    joined = table.groupby(key, dropna=False, sort=False).first().reset_index()
    joined = joined.set_axis(table.index[~table.duplicated(key)])
    joined.attrs = table.attrs
    return joined


def examine(sources: list[Source]) -> tuple[pd.DataFrame, list[str]]:
    """The table as far as it can be read, and all that is wrong with it."""
    problems = [problem for source in sources for problem in _wrong_targets(source)]
    parts = []
    for source in [] if problems else sources:
        try:
            parts.append(name_columns(read_block(source), source))
        except InputError as error:
            problems += error.problems
    if problems:
        return pd.DataFrame(), list(dict.fromkeys(problems))
    schema, tables = sources[0].schema, []
    problems = _idle_entries(sources, parts)
    halves = _side_by_side(parts, schema)
    for source, part in zip(sources, parts, strict=True):
        table, found = checked_table(part, _narrowed(source, part) if halves else source)
        tables.append(table)
        problems += found
    if len(tables) == 1:
        return tables[0], problems
    if problems:
        return pd.DataFrame(), problems
    whole = stacked(tables, ", ".join(str(source.path) for source in sources))
    whole = _joined(whole, list(schema.key)) if halves else whole
    return checked_table(Named(whole), Source(sources[0].path, schema))


def read_table(
    path: Paths,
    table: str,
    *,
    columns: Mapping[Any, Any] | None = None,
    formats: Mapping[str, Any] | None = None,
    valuation_date: dt.date | None = None,
) -> pd.DataFrame:
    """Read one input table, check it, and return it indexed by the file's row numbers.

    `table` is a key under `inputs` in the parameters. `columns` and `formats` are what
    `inputs.columns` and `inputs.formats` hold for it. `InputError` lists every problem.
    """
    given = {"columns": {table: columns or {}}, "formats": {table: formats or {}}}
    settings = validated(InputSettings, given, "inputs")
    sources = sources_of(path, table, settings.columns, settings.formats, valuation_date)
    clean, problems = examine(sources)
    if problems:
        raise InputError(problems)
    return clean
