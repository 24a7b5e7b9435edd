"""From named cells to a table with the schema's columns, types and defaults."""

from pathlib import Path

import numpy as np
import pandas as pd

from eurofund.errors import notice
from eurofund.tables.cells import Parser, blanks
from eurofund.tables.naming import Named
from eurofund.tables.problems import Problems, source_of
from eurofund.tables.rules import rules_of
from eurofund.tables.schema import Schema
from eurofund.tables.source import Source
from eurofund.tables.totals import without_totals

Told = dict[str, np.ndarray]  # by column, the cells that a message already covers


def _completed(table: pd.DataFrame, schema: Schema) -> pd.DataFrame:
    columns = {}
    for column in schema.columns:
        values = table[column.name] if column.name in table else blanks(column, table.index)
        columns[column.name] = values if column.default is None else values.fillna(column.default)
    further = {name: table[name] for name in table if name not in columns}
    completed = pd.DataFrame(columns | further, table.index, copy=False)
    completed.attrs = table.attrs
    return completed


def _report_missing(table: pd.DataFrame, source: Source, problems: Problems, told: Told) -> None:
    schema = source.schema
    for names in (*((c.name,) for c in schema.columns if c.required), *schema.one_of):
        if not any(name in table for name in names):
            problems.add(
                f"column {' or '.join(names)} is missing. Add it, or set "
                f"{source.column_setting('YOUR_NAME', names[0])}; `{names[0]}: {{value: ...}}` "
                "gives all rows the same."
            )
            told[names[0]] = np.ones(len(table), dtype=bool)


def _warn_of_hidden_errors(table: pd.DataFrame, schema: Schema) -> None:
    defaulted = [c.name for c in schema.columns if c.default is not None and c.name in table]
    if gaps := [name for name in defaulted if table[name].isna().any()]:
        notice(
            f"{source_of(table)}: blanks in {', '.join(gaps)} take their default, and in this "
            "format a cell such as #REF! looks blank. Save the file as xlsx to have them found."
        )


def typed_table(named: Named, source: Source) -> tuple[pd.DataFrame, Problems, Told]:
    """With a blank, or the default, wherever a problem stands."""
    spared = named.cells.index.isin(named.totals.sure)
    parser = Parser(named.cells, source, named.conventions, spared)
    parsed = parser.table()
    problems = Problems(parsed)
    problems.messages = [*named.problems, *parser.problems.messages]
    columns = [column for name in parsed if (column := source.schema.describing(name))]
    table = without_totals(parsed, named.totals, columns, problems)
    kept = slice(None) if table is parsed else parsed.index.isin(table.index)
    told = {name: cells[kept] for name, cells in parser.told.items()}
    _report_missing(table, source, problems, told)
    if named.conventions.hides_errors:
        _warn_of_hidden_errors(table, source.schema)
    problems.table = _completed(table, source.schema)
    return problems.table, problems, told


def checked_table(named: Named, source: Source) -> tuple[pd.DataFrame, list[str]]:
    """The table, and all that is wrong with it: cells, ranges and keys."""
    table, problems, told = typed_table(named, source)
    if table.empty and not source.schema.may_be_empty and not named.problems:
        problems.add("there are no rows. Add at least one under the header.")
    percent = source.format_setting("rates", "percent")
    cure = (
        f"If the file writes 3 for 3%, set {percent} or, for this column alone, its unit "
        f"(percent or bp) in inputs.columns.{source.schema.name}."
    )
    for rule in rules_of(table, source.schema, rate_cure=cure):
        if rule.broken:
            rule.report(problems, told)
    return table, problems.messages


def conform(raw: pd.DataFrame, schema: Schema) -> pd.DataFrame:
    """Give a frame the schema's columns, types and defaults. Ranges and keys are not checked."""
    raw = raw.copy(deep=False)
    raw.attrs.setdefault("source", schema.name)
    problems = Problems(raw)
    for name in raw.columns[raw.columns.duplicated()]:
        problems.add(f"column {name!r} appears twice. Remove or rename one.")
    problems.raise_any()
    if unknown := [name for name in raw if not schema.describing(str(name))]:
        notice(f"{source_of(raw)}: unknown columns are ignored: {', '.join(map(repr, unknown))}.")
    source = Source(Path(source_of(raw)), schema)
    table, problems, _ = typed_table(Named(raw.drop(columns=unknown)), source)
    problems.raise_any()
    return table
