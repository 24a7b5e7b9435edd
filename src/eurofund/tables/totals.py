"""Rows that add up the others. They are left out, and serve to check that no row is lost."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from eurofund.errors import notice
from eurofund.tables.problems import Problems, source_of
from eurofund.tables.schema import NUMERIC_KINDS, Column
from eurofund.tables.text import listed

_WORD = "(?:grand |sous.?|sub.?)?(?:total|totals|totaux|somme|sum)"
_LABEL = f"(?i)^(?:{_WORD}(?:[ :].*)?|.+ total)$"
_BARE_LABEL = f"(?i)^{_WORD}(?: g[ée]n[ée]ral)? ?:?$"


@dataclass(frozen=True)
class TotalRows:
    """By row number."""

    sure: tuple[int, ...] = ()  # labelled as totals, and unfit to be records
    labelled: tuple[int, ...] = ()  # labelled as totals, yet fit to be records
    bare: tuple[int, ...] = ()  # a last row of figures alone


def _first_cells(cells: pd.DataFrame) -> pd.DataFrame:
    """Those that are first in their row and look like a total's label: `text` and `position`."""
    found, waiting = [pd.DataFrame({"text": [], "position": []})], cells
    for position in cells:
        column = waiting[position]
        if column.dtype == "str":
            labels = column[column.str.contains(_LABEL)]
            found.append(pd.DataFrame({"text": labels, "position": position}))
        waiting = waiting[column.isna()]
    return pd.concat(found)


def find_totals(cells: pd.DataFrame, columns: dict[int, Column]) -> TotalRows:
    """`columns` gives ours by position. A policy or an issuer may be called Total."""
    wordy = [at for at, column in columns.items() if column.kind not in NUMERIC_KINDS]
    sure, labelled = [], []
    for position, rows in _first_cells(cells).groupby("position"):
        others = [at for at in wordy if at != position]
        rows = rows[cells.loc[rows.index, others].isna().all(axis=1)]
        is_name = position not in columns or columns[position].kind == "text"
        if not is_name or any(columns[at].required for at in others):
            sure += rows.index.tolist()
        else:
            alone = ~rows["text"].duplicated(keep=False)
            labelled += rows.index[
                alone & rows["text"].astype("str").str.contains(_BARE_LABEL)
            ].tolist()
    last = cells.index[-1] if len(cells) > 2 else None
    required = [at for at, column in columns.items() if column.required]
    bare = (
        last is not None
        and last not in (*sure, *labelled)
        and cells.loc[last, wordy].isna().all()
        and cells.loc[last, required].isna().any()
    )
    return TotalRows(tuple(sorted(sure)), tuple(labelled), (cells.index[-1],) if bare else ())


def _agreement(table: pd.DataFrame, total: pd.Series, names: list[str]) -> dict[str, bool]:
    """Each row, and the total, may have been rounded to the euro."""
    slack = 0.5 + np.sqrt(len(table))
    return {
        name: bool(
            abs(table[name].sum() - total[name]) <= min(slack, 0.01 * abs(total[name]) + 1e-9)
        )
        for name in names
        if pd.notna(total[name]) and table[name].notna().any()
    }


def without_totals(
    table: pd.DataFrame, rows: TotalRows, columns: list[Column], problems: Problems
) -> pd.DataFrame:
    """From the typed table. A grand total must be the sum of the rows that were read."""
    candidates = sorted((*rows.sure, *rows.labelled, *rows.bare))
    if not candidates:
        return table
    records = table.drop(index=candidates)
    numeric = [column.name for column in columns if column.kind in NUMERIC_KINDS]
    dropped = list(rows.sure)
    for row in (*rows.labelled, *rows.bare):
        agreeing = _agreement(records, table.loc[row], numeric)
        if any(agrees and table.loc[row, name] != 0 for name, agrees in agreeing.items()):
            dropped.append(row)
        elif row in rows.labelled:
            problems.add(
                f"row {row} is called a total, but is not the sum of the others. Remove it, or "
                "give it another name."
            )
    if dropped:
        notice(f"{source_of(table)}: left out as a total: {listed(sorted(dropped))}.")
    if len(dropped) == 1 or table.index[-2:].isin(dropped).sum() == 2:
        _reconcile(records, table.loc[max(dropped)], columns, problems)
    return table.drop(index=dropped)


def _reconcile(
    records: pd.DataFrame, total: pd.Series, columns: list[Column], problems: Problems
) -> None:
    if problems.messages:  # cells that could not be read are missing from the sums
        return
    amounts = {c.name: c for c in columns if c.kind == "number" and c.high > 1e6}
    for name, agrees in _agreement(records, total, list(amounts)).items():
        if not agrees:
            gap = (
                f"column {problems.heading(name)} adds up to {records[name].sum():,.2f}, but the "
                f"total in row {total.name} is {total[name]:,.2f}."
            )
            if amounts[name].required:
                problems.add(f"{gap} Look for missing rows; then correct or remove that total.")
            else:
                notice(f"{source_of(records)}: {gap}")
