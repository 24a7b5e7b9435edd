"""Where each life shock applies: in the homogeneous groups where it raises the provisions.

Each group is shocked alone, and the whole fund is revalued. A group's own Best Estimate would
mislead, since groups share their profits and savings turn into annuities.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from eurofund.alm.engine import project
from eurofund.alm.fund import Fund
from eurofund.errors import InputError
from eurofund.parameters.solvency import SolvencySettings
from eurofund.parameters.valuation import Mode
from eurofund.portfolio.book import Book
from eurofund.portfolio.merging import merged
from eurofund.progress import progress
from eurofund.scenarios.table import ScenarioTable
from eurofund.solvency.shocks import Shock, life_shock

_TESTED = ("mortality", "catastrophe", "lapse_up", "mass_lapse")
_OPPOSITES = {"mortality": "longevity", "lapse_up": "lapse_down"}
_ROUNDING = 1e-12  # of the assets
# The column of the lines that says where each shock applies.
COLUMNS = {name: f"{name}_costs" for name in (*_TESTED, *_OPPOSITES.values())}


def group_columns(book: Book, groups: Sequence[str]) -> list[str]:
    """Annuities in payment never share a group with savings."""
    if missing := [name for name in groups if name not in book.lines]:
        raise InputError(
            f"solvency.groups: the lines have no column {missing[0]!r}. Build the book `by` it."
        )
    return list(dict.fromkeys(["product", *groups, "annuity"]))


def with_life_selection(
    fund: Fund,
    scenarios: ScenarioTable,
    settings: SolvencySettings | None = None,
    mode: Mode = "full",
) -> Fund:
    """The fund, pooled, with lines that say where each life shock costs.

    The choice stays with the lines: a fund projected from this one keeps it.
    """
    settings = settings or SolvencySettings()
    columns = group_columns(fund.book, settings.groups)
    fund = fund.replace(book=merged(fund.book, columns))
    table, lines = scenarios.take(slice(settings.selection_scenarios)), fund.book.lines

    def surplus(fund: Fund, table: ScenarioTable) -> float:
        """What the provisions leave of the assets: it has far less noise than they have."""
        run = project(fund, table, mode=mode)
        return float((run.shareholder_value + run.tax_value).mean())

    group = lines.groupby(columns, dropna=False).ngroup().to_numpy()
    base, least = surplus(fund, table), _ROUNDING * abs(fund.total_assets())
    costs = {name: np.zeros(len(lines), dtype=bool) for name in COLUMNS}
    for number in progress(range(group.max() + 1), group.max() + 1, "Testing life shocks"):
        chosen = group == number
        for name in _TESTED:
            if "lapse" in name and lines["annuity"][chosen].all():
                continue
            cost = base - surplus(*life_shock(name, chosen)(fund, table))
            costs[name][chosen] = cost > least
            if name in _OPPOSITES:
                costs[_OPPOSITES[name]][chosen] = cost < -least
    return fund.replace(book=fund.book.with_lines(**{COLUMNS[k]: v for k, v in costs.items()}))


def has_life_selection(fund: Fund) -> bool:
    return set(COLUMNS.values()) <= set(fund.book.lines)


def life_shocks(fund: Fund, size: float = 1.0) -> dict[str, Shock]:
    """Those that apply somewhere in a fund from `with_life_selection`."""
    chosen = {name: fund.book.lines[column].to_numpy(bool) for name, column in COLUMNS.items()}
    chosen["expense"] = np.ones(len(fund.book.lines), dtype=bool)
    return {name: life_shock(name, lines, size) for name, lines in chosen.items() if lines.any()}


def selection_table(fund: Fund, groups: Sequence[str]) -> pd.DataFrame:
    """One row per group: its `group`, in words, and whether each shock applies."""
    columns = group_columns(fund.book, groups)
    rows = (
        fund.book.lines.groupby(columns, dropna=False)[list(COLUMNS.values())].any().reset_index()
    )

    def words(name: str, value: object) -> str:
        if name == "annuity":
            return "annuities" if value else "savings"
        if name == "guaranteed_rate":
            return f"{value:.2%}"
        return str(value) if name == "product" else f"{name} {value}"

    labels = [", ".join(map(words, columns, row)) for row in rows[columns].to_numpy(object)]
    return pd.DataFrame({"group": labels} | {k: rows[column] for k, column in COLUMNS.items()})
