"""Checks of a table against its schema, and of the totals that a step conserves.

Great Expectations runs them. It takes seconds to import, so it is imported on first use.
Its results hold times and random ids: we keep a summary of our own.
"""

import contextlib
import functools
import logging
import math
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from eurofund.tables.problems import Problems, source_of
from eurofund.tables.rules import Rule, rules_of
from eurofund.tables.schema import Schema


@dataclass(frozen=True)
class Check:
    """What was checked on one table, which passed."""

    table: str
    rows: int
    expectations: int
    totals: tuple[str, ...]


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


def failed_expectations(rules: list[Rule]) -> list[Rule]:
    """Great Expectations' verdict."""
    if not rules:
        return []
    gx, definition = _great_expectations()
    columns = {id(rule.values): rule.values.reset_index(drop=True) for rule in rules}
    names = {key: f"column_{at}" for at, key in enumerate(columns)}
    frame = pd.DataFrame({names[key]: values for key, values in columns.items()}, copy=False)
    expectations = [
        getattr(gx.expectations, rule.expectation)(
            column=names[id(rule.values)], **rule.arguments, meta={"rule": at}
        )
        for at, rule in enumerate(rules)
    ]
    suite = gx.ExpectationSuite(name="table", expectations=expectations)
    batch = definition.get_batch(batch_parameters={"dataframe": frame})
    results = batch.validate(suite, result_format="BOOLEAN_ONLY").results
    passed = {each.expectation_config.meta["rule"] for each in results if each.success}
    return [rule for at, rule in enumerate(rules) if at not in passed]


def check_table(
    table: pd.DataFrame, schema: Schema, totals: Mapping[str, float] | None = None
) -> None:
    """Raise `InputError` unless the table fits its schema and its columns add up to `totals`."""
    table = table.copy(deep=False)
    table.attrs.setdefault("source", schema.name)
    problems = Problems(table)
    required = [column.name for column in schema.columns if column.required]
    for name in dict.fromkeys([*required, *(totals or ())]):
        if name not in table:
            problems.add(f"column {name} is missing. Add it.")
    for name, total in (totals or {}).items():
        if not math.isfinite(total):
            problems.add(f"column {name} should add up to {total}. Check the step before.")
    if table.empty and not schema.may_be_empty:
        problems.add("there are no rows. Add at least one under the header.")
    problems.raise_any()
    rules = rules_of(table, schema, totals)
    # Great Expectations has no verdict on no rows, which may still have lost a total.
    for rule in failed_expectations(rules) if len(table) else [r for r in rules if r.broken]:
        rule.report(problems)
    problems.raise_any()
    for listener in _listeners:
        listener.append(Check(source_of(table), len(table), len(rules), tuple(totals or ())))
