"""What a schema asks of a table. Each rule is an expectation, with the rows that break it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from eurofund.tables.problems import Problems
from eurofund.tables.schema import LARGEST_AMOUNT, NUMERIC_KINDS, Column, Schema

TOTAL_TOLERANCE = 1e-9  # relative


@dataclass(frozen=True, eq=False)
class Rule:
    expectation: str  # a class of great_expectations.expectations
    arguments: dict[str, Any]
    values: pd.Series  # what it is applied to
    columns: tuple[str, ...]  # that the values derive from; messages show the first
    complaint: str
    wrong: pd.Series | bool  # by row, or for the column as a whole

    @property
    def broken(self) -> bool:
        return bool(np.any(self.wrong))

    def report(self, problems: Problems, told: Mapping[str, np.ndarray] | None = None) -> None:
        """`told` marks, by column, the cells that an earlier message covers."""
        if isinstance(self.wrong, bool) or not self.broken:
            problems.add(f"column {problems.heading(self.columns[0])} {self.complaint}")
            return
        wrong = self.wrong.to_numpy()
        for name in self.columns:
            wrong = wrong & ~(told or {}).get(name, np.False_)
        problems.flag(wrong, self.columns[0], self.complaint)


def _range_complaint(column: Column, rate_cure: str) -> str:
    if column.high >= LARGEST_AMOUNT and column.low <= -LARGEST_AMOUNT:
        cure = "Give a finite value."
    elif column.high >= LARGEST_AMOUNT:
        cure = f"Give a finite value of {column.low:g} or more."
    else:
        cure = f"Give a value from {column.low:g} to {column.high:g}."
    cures = (cure, column.cure, rate_cure if column.kind == "rate" else "")
    return f"is out of range. {' '.join(filter(None, cures))}"


def _column_rules(values: pd.Series, column: Column, rate_cure: str) -> Iterator[Rule]:
    def rule(expectation: str, complaint: str, wrong: pd.Series | bool, **arguments: Any) -> Rule:
        name = f"ExpectColumnValuesTo{expectation}"
        return Rule(name, arguments, values, (column.name,), complaint, wrong)

    blank = values.isna()
    if column.required:
        yield rule("NotBeNull", "is not allowed. Fill it in.", blank)
    if blank.all():
        return
    if column.kind in NUMERIC_KINDS and values.dtype.kind not in "fiu":
        yield rule("BeInTypeList", "must hold numbers.", True, type_list=["float64", "int64"])
    elif column.kind in NUMERIC_KINDS:
        outside = ~blank & ~values.between(column.low, column.high)
        complaint = _range_complaint(column, rate_cure)
        yield rule("BeBetween", complaint, outside, min_value=column.low, max_value=column.high)
    elif column.kind == "choice":
        cure = f"is not known. Use one of: {', '.join(column.choices)}."
        unknown = ~blank & ~values.isin(column.choices)
        yield rule("BeInSet", cure, unknown, value_set=list(column.choices))


def _key_rule(table: pd.DataFrame, schema: Schema, key: list[str]) -> Rule:
    groups = table.groupby(key, dropna=False, sort=False).ngroup()
    needed = [c.name for c in schema.columns if c.required and c.name in schema.key]
    # A row that lacks part of its key breaks another rule, and repeats nothing.
    groups = groups.mask(table[needed].isna().any(axis=1), -1 - np.arange(len(table)))
    cure = f"repeats another row's {', '.join(key)}. Keep one row, or correct it."
    repeated = groups.duplicated(keep=False)
    return Rule("ExpectColumnValuesToBeUnique", {}, groups, (*reversed(key),), cure, repeated)


def _one_of_rule(table: pd.DataFrame, names: tuple[str, ...]) -> Rule:
    filled = table[[name for name in names if name in table]].notna().any(axis=1)
    values, cure = filled.astype(float).where(filled), f"is not allowed. Give {' or '.join(names)}."
    return Rule("ExpectColumnValuesToNotBeNull", {}, values, names, cure, ~filled)


def _total_rule(values: pd.Series, total: float) -> Rule:
    found, slack = values.sum(), TOTAL_TOLERANCE * max(abs(total), 1.0)
    bounds = {"min_value": total - slack, "max_value": total + slack}
    cure = f"adds up to {found:,.2f}, not to {total:,.2f}: the step lost or made money."
    wrong = not abs(found - total) <= slack
    return Rule("ExpectColumnSumToBeBetween", bounds, values, (str(values.name),), cure, wrong)


def rules_of(
    table: pd.DataFrame,
    schema: Schema,
    totals: Mapping[str, float] | None = None,
    rate_cure: str = "Rates are decimals: 3% is 0.03.",
) -> list[Rule]:
    rules = [
        rule
        for name in table
        if (column := schema.describing(str(name)))
        for rule in _column_rules(table[name], column, rate_cure)
    ]
    if key := [name for name in schema.key if name in table and table[name].notna().any()]:
        rules.append(_key_rule(table, schema, key))
    rules += [_one_of_rule(table, names) for names in schema.one_of]
    return rules + [_total_rule(table[name], total) for name, total in (totals or {}).items()]
