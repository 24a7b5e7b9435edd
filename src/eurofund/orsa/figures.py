"""The standard formula in two halves, with named figures between them that a proxy can give."""

import dataclasses
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from eurofund.alm.fund import Fund
from eurofund.market.curve import Curve
from eurofund.parameters.solvency import Regime, SolvencySettings
from eurofund.parameters.valuation import ValuationSettings
from eurofund.scenarios.estimates import FOLDS
from eurofund.scenarios.table import ScenarioTable
from eurofund.solvency import Solvency
from eurofund.solvency.assessment import conclude, rules_in_force, shocked_curves
from eurofund.solvency.revaluation import BASE, Revaluation, revalue

WHOLE = -1  # in place of a subset's number: every scenario
_BY_SHOCK = ("values", "reference")


def subset_count(table: ScenarioTable, size: int) -> int:
    return max(len(table) // size, 1)


def subset(table: ScenarioTable, size: int, number: int) -> ScenarioTable:
    """One of the runs of about `size` scenarios that make up the table."""
    count = subset_count(table, size)
    if number == WHOLE or count == 1:
        return table
    rows = np.array_split(np.argsort(table.batch, kind="stable"), count)[number]
    # Part of a Sobol sequence is one batch, and control variates need folds to be fitted across.
    return dataclasses.replace(table.take(rows), batch=np.arange(len(rows)) * FOLDS // len(rows))


def as_figures(found: Revaluation) -> dict[str, float]:
    """By name. A shock's figures are changes, so one that does not apply can be left out."""
    figures = {}
    for field, content in vars(found).items():
        if field in _BY_SHOCK:
            for shock, values in content.items():
                for part, value in values.items():
                    base = 0.0 if shock == BASE else content[BASE][part][0]
                    figures[f"{field}/{shock}/{part}"] = float(value[0] - base)
        elif isinstance(content, dict):
            for name, series in content.items():
                figures |= {f"{field}/{name}/{at}": value for at, value in enumerate(series)}
        else:
            figures[field] = content
    return figures


def _revaluations(figures: pd.DataFrame) -> Iterator[Revaluation]:
    """One per row: the reverse of `as_figures`."""
    place = {name: at for at, name in enumerate(figures)}
    numbers, layout = figures.to_numpy(float, copy=True), dict[str, Any]()
    for name, at in place.items():
        field, *keys = name.split("/")
        if not keys:
            layout[field] = at
        elif field in _BY_SHOCK:
            shock, part = keys
            layout.setdefault(field, {}).setdefault(shock, {})[part] = slice(at, at + 1)
            numbers[:, at] += (shock != BASE) * numbers[:, place[f"{field}/{BASE}/{part}"]]
        elif keys[1] == "0":
            series = name.removesuffix("0")
            years = range(sum(each.startswith(series) for each in place))
            rows = np.array([place[f"{series}{year}"] for year in years])
            layout.setdefault(field, {})[keys[0]] = rows

    def filled(where: Any, row: np.ndarray) -> Any:
        if isinstance(where, dict):
            return {name: filled(each, row) for name, each in where.items()}
        return row[where]

    return (Revaluation(**filled(layout, row)) for row in numbers)


def surplus(figures: pd.DataFrame, shock: str = BASE) -> pd.Series:
    """Assets less the Best Estimate; for a shock, the change in that."""
    return figures[f"values/{shock}/assets"] - figures[f"values/{shock}/best_estimate"]


def shocks_of(figures: pd.DataFrame) -> list[str]:
    names = (name.split("/") for name in figures)
    return list(dict.fromkeys(name[1] for name in names if name[0] == "values" and name[1] != BASE))


def summary(positions: Iterable[Solvency]) -> pd.DataFrame:
    """`own_funds`, `scr`, `mcr` and `ratio`. With no SCR at all, the ratio is over one euro."""
    rows = [(each.own_funds, each.scr, each.mcr) for each in positions]
    table = pd.DataFrame(rows, columns=["own_funds", "scr", "mcr"], dtype=float)
    return table.assign(ratio=table["own_funds"] / table["scr"].clip(lower=1.0))


@dataclass(frozen=True)
class Formula:
    """The standard formula in its two halves, with named figures between them."""

    solvency: SolvencySettings
    valuation: ValuationSettings

    def figures(
        self, fund: Fund, scenarios: ScenarioTable, basic: Curve, regime: Regime
    ) -> dict[str, float]:
        curves = shocked_curves(basic, scenarios.curve, regime, self.solvency)
        rules = rules_in_force(regime, self.solvency)
        return as_figures(revalue(fund, scenarios, curves, self.solvency, rules, self.valuation))

    def positions(
        self, figures: pd.DataFrame, funds: Iterable[Fund], regimes: Iterable[Regime]
    ) -> pd.DataFrame:
        """The `summary` of each row. Of a fund, only the balance sheet and the tax rate count."""
        return summary(
            conclude(fund, found, self.solvency, rules_in_force(regime, self.solvency))
            for found, fund, regime in zip(_revaluations(figures), funds, regimes, strict=False)
        )


def relative_errors(compared: pd.DataFrame, sizes: Any) -> pd.DataFrame:
    """Of `proxy_own_funds` and `proxy_scr`, as shares of `sizes`; of `proxy_ratio`, as it is."""
    scales = {name: np.maximum(abs(sizes[name]), 1.0) for name in ("own_funds", "scr")}
    gaps = {name: compared[f"proxy_{name}"] - compared[name] for name in (*scales, "ratio")}
    return pd.DataFrame({name: gap / scales.get(name, 1.0) for name, gap in gaps.items()})


def as_table(rows: Iterable[dict[str, float]]) -> pd.DataFrame:
    return pd.DataFrame(list(rows)).fillna(0.0)


def stacked(figures: pd.DataFrame) -> pd.DataFrame:
    """To store: `point` (the index), `figure` and `value`."""
    return figures.rename_axis("point").reset_index().melt("point", var_name="figure")


def unstacked(*stored: pd.DataFrame) -> pd.DataFrame:
    rows = pd.concat(stored)
    return rows.pivot(index="point", columns="figure", values="value").fillna(0.0)


def without_subset_errors(
    figures: pd.DataFrame, subsets: np.ndarray, anchor: pd.DataFrame
) -> pd.DataFrame:
    """Less the error of each point's subset of scenarios, as measured on one fund.

    `anchor` is that fund's figures by subset, `WHOLE` included. Most of a subset's error is common
    to all funds, so this is a control variate.
    """
    return figures - (anchor.loc[subsets] - anchor.loc[WHOLE]).to_numpy()
