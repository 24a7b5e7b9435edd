"""Checks of a table against its schema, and of the totals that a step conserves.

Great Expectations runs them. It takes seconds to import, so it is imported on first use.
Its results hold times and random ids: we keep a summary of our own.
"""

import contextlib
import functools
import logging
import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from eurofund.tables.problems import Problems, source_of
from eurofund.tables.schema import LARGEST_AMOUNT, NUMERIC_KINDS, Column, Schema

TOTAL_TOLERANCE = 1e-9  # relative


@dataclass(frozen=True)
class Check:
    """What was checked on one table, which passed."""

    table: str
    rows: int
    expectations: int
    totals: tuple[str, ...]


@dataclass(frozen=True)
class _Rule:
    expectation: str  # a class of great_expectations.expectations
    arguments: dict[str, Any]
    column: str  # the one that messages show
    complaint: str
    by_row: bool = True


_listeners: list[list[Check]] = []


@contextlib.contextmanager
def recorded_checks() -> Iterator[list[Check]]:
    """Collect the checks that pass within the block."""
    _listeners.append([])
    try:
        yield _listeners[-1]
    finally:
        _listeners.pop()


@functools.cache
def _great_expectations() -> tuple[Any, Any]:
    os.environ["GX_ANALYTICS_ENABLED"] = "false"  # a closing makes no network call
    import great_expectations as gx
    from great_expectations.data_context.types.base import ProgressBarsConfig

    logging.getLogger("great_expectations").setLevel(logging.ERROR)
    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = ProgressBarsConfig(globally=False)
    asset = context.data_sources.add_pandas("frames").add_dataframe_asset("table")
    return gx, asset.add_batch_definition_whole_dataframe("whole")


def _range_complaint(column: Column) -> str:
    if column.high == LARGEST_AMOUNT and column.low >= 0:
        return f"is out of range. Give a finite value of {column.low:g} or more."
    unit = " Rates are decimals: 3% is 0.03." if column.kind == "rate" else ""
    return f"is out of range. Give a value from {column.low:g} to {column.high:g}.{unit}"


def _column_rules(table: pd.DataFrame, column: Column) -> Iterator[_Rule]:
    name, on = column.name, {"column": column.name}
    if column.required:
        yield _Rule("ExpectColumnValuesToNotBeNull", on, name, "is not allowed. Fill it in.")
    if not table[name].notna().any():
        return
    if column.kind in NUMERIC_KINDS:
        if table[name].dtype.kind not in "fi":
            types = on | {"type_list": ["float64", "int64"]}
            yield _Rule("ExpectColumnValuesToBeInTypeList", types, name, "must be numbers", False)
            return
        bounds = on | {"min_value": column.low, "max_value": column.high}
        yield _Rule("ExpectColumnValuesToBeBetween", bounds, name, _range_complaint(column))
    elif column.kind == "choice":
        cure = f"is not known. Use one of: {', '.join(column.choices)}."
        known = on | {"value_set": list(column.choices)}
        yield _Rule("ExpectColumnValuesToBeInSet", known, name, cure)


def _columns(table: pd.DataFrame, schema: Schema) -> list[Column]:
    columns = [column for column in schema.columns if column.name in table]
    if others := schema.others:
        further = [name for name in table if not schema.column(name)]
        columns += [replace(others, name=n) for n in further if re.fullmatch(others.name, n)]
    return columns


def _rules(
    table: pd.DataFrame, schema: Schema, totals: Mapping[str, float]
) -> tuple[pd.DataFrame, list[_Rule]]:
    """The rules, and their frame: the table, plus a column for each compound rule."""
    frame = table.reset_index(drop=True)
    rules = [rule for column in _columns(table, schema) for rule in _column_rules(table, column)]
    if key := [name for name in schema.key if name in table and table[name].notna().any()]:
        frame["(key)"] = frame.groupby(key, dropna=False, sort=False).ngroup()
        cure = f"repeats another row's {', '.join(key)}. Keep one row, or correct it."
        rules.append(_Rule("ExpectColumnValuesToBeUnique", {"column": "(key)"}, key[-1], cure))
    for names in schema.one_of:
        filled = " or ".join(names)
        frame[filled] = frame[list(names)].notna().any(axis=1).map({True: 1.0, False: None})
        cure = f"is not allowed. Give {filled}."
        rules.append(_Rule("ExpectColumnValuesToNotBeNull", {"column": filled}, names[0], cure))
    for name, total in totals.items():
        slack = TOTAL_TOLERANCE * max(abs(total), 1.0)
        bounds = {"column": name, "min_value": total - slack, "max_value": total + slack}
        cure = (
            f"adds up to {table[name].sum():,.2f}, not to {total:,.2f}: the step lost or made money"
        )
        rules.append(_Rule("ExpectColumnSumToBeBetween", bounds, name, cure, by_row=False))
    return frame, rules


def _failures(frame: pd.DataFrame, rules: list[_Rule]) -> Iterator[tuple[_Rule, list[int]]]:
    gx, definition = _great_expectations()
    suite = gx.ExpectationSuite(
        name="table",
        expectations=[
            getattr(gx.expectations, rule.expectation)(**rule.arguments, meta={"rule": at})
            for at, rule in enumerate(rules)
        ],
    )
    batch = definition.get_batch(batch_parameters={"dataframe": frame})
    if batch.validate(suite, result_format="BOOLEAN_ONLY").success:
        return
    results = batch.validate(suite, result_format="COMPLETE").results
    for result in sorted(results, key=lambda each: each.expectation_config.meta["rule"]):
        if not result.success:
            rule = rules[result.expectation_config.meta["rule"]]
            yield rule, result.result.get("unexpected_index_list") or []


def check_table(
    table: pd.DataFrame, schema: Schema, totals: Mapping[str, float] | None = None
) -> None:
    """Raise `InputError` unless the table fits its schema and its columns add up to `totals`."""
    table = table.copy(deep=False)
    table.attrs.setdefault("source", schema.name)
    problems = Problems(table)
    for column in schema.columns:
        if column.required and column.name not in table:
            problems.add(f"column {column.name} is missing. Add it.")
    if table.empty and not schema.may_be_empty:
        problems.add("there are no rows. Add at least one under the header.")
    problems.raise_any()
    frame, rules = _rules(table, schema, totals or {})
    for rule, rows in _failures(frame, rules) if len(table) else ():
        if rule.by_row and rows:
            problems.flag(frame.index.isin(rows), rule.column, rule.complaint)
        else:
            problems.add(f"column {rule.column} {rule.complaint}.")
    problems.raise_any()
    for listener in _listeners:
        listener.append(Check(source_of(table), len(table), len(rules), tuple(totals or ())))
