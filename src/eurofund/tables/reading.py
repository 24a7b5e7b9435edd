"""From a user's file to a clean, checked table."""

import dataclasses
import re
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from eurofund.errors import InputError, notice
from eurofund.tables import cells, eiopa, files
from eurofund.tables.catalogue import schema_of
from eurofund.tables.expectations import check_table
from eurofund.tables.problems import Problems, source_of
from eurofund.tables.schema import Column, Schema


def _with_header(path: Path, grid: pd.DataFrame) -> pd.DataFrame:
    grid = grid[(grid.notna() & (grid != "")).any(axis=1)]
    if grid.empty:
        raise InputError(f"{path} is empty. Give it a header row, then one row per record.")
    return grid.iloc[1:].set_axis(grid.iloc[0].fillna("").astype(str), axis=1)


def _raw_table(path: Path, schema: Schema) -> pd.DataFrame:
    if files.is_parquet(path):
        raw = pd.read_parquet(path)
        return raw.set_axis(range(1, len(raw) + 1))
    sheets = files.read_sheets(path)
    if schema.name == "curve" and eiopa.is_eiopa(sheets):
        return eiopa.euro_curves(path, sheets)
    return _with_header(path, sheets.get(schema.name, next(iter(sheets.values()))))


def _columns_of(raw: pd.DataFrame, schema: Schema) -> list[Column]:
    columns = list(schema.columns)
    unknown = []
    for name in raw.columns:
        if schema.column(name):
            continue
        if schema.others and re.fullmatch(schema.others.name, name):
            columns.append(dataclasses.replace(schema.others, name=name))
        else:
            unknown.append(name)
    if unknown:
        notice(f"{source_of(raw)}: unknown columns are ignored: {', '.join(map(repr, unknown))}.")
    return columns


def conform(raw: pd.DataFrame, schema: Schema) -> pd.DataFrame:
    """Give a frame the schema's columns, types and defaults. Ranges and keys are not checked."""
    raw = raw.copy(deep=False)
    raw.attrs.setdefault("source", schema.name)
    problems = Problems(raw)
    for name in raw.columns[raw.columns.duplicated()]:
        problems.add(f"column {name!r} appears twice. Remove or rename one.")
    problems.raise_any()
    typed = {}
    for column in _columns_of(raw, schema):
        if column.name not in raw:
            if column.required:
                problems.add(
                    f"column {column.name} is missing. Add it, or give its name in "
                    f"inputs.columns.{schema.name}."
                )
            blank = cells.parse(pd.Series([None], dtype="str"), column)
            values = blank.repeat(len(raw)).set_axis(raw.index)
        elif cells.is_typed(raw[column.name], column):
            values = raw[column.name]
        else:
            text = cells.as_text(raw[column.name])
            values = cells.parse(text, column)
            problems.flag(text.notna() & values.isna(), column.name, cells.complaint(column))
        typed[column.name] = values if column.default is None else values.fillna(column.default)
    problems.raise_any()
    table = pd.DataFrame(typed)
    table.attrs = raw.attrs
    return table


def read_table(
    path: str | Path, table: str, *, columns: Mapping[str, str] | None = None
) -> pd.DataFrame:
    """Read one input table, check it, and return it indexed by the file's row numbers.

    `table` is a key under `inputs` in the parameters; `columns` maps the file's names to ours.
    """
    path, schema = Path(path), schema_of(table)
    raw = _raw_table(path, schema)
    names = {theirs.strip().lower(): ours for theirs, ours in (columns or {}).items()}
    raw = raw.rename(columns=lambda name: names.get(key := str(name).strip().lower(), key))
    raw.attrs["source"] = str(path)
    clean = conform(raw, schema)
    check_table(clean, schema)
    return clean
