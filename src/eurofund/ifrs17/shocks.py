"""The methods that rest on the standard formula's life shocks: scaled shocks, cost of capital.

A charge is a rise in the current estimate, so it is net of what profit sharing absorbs.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtri

from eurofund.alm.fund import Fund
from eurofund.ifrs17 import departures
from eurofund.ifrs17.estimate import Estimate, estimates
from eurofund.ifrs17.groups import GROUP
from eurofund.ifrs17.strands import Strands
from eurofund.parameters.solvency import SolvencySettings
from eurofund.portfolio.book import Book, Origin
from eurofund.scenarios.estimates import half_width
from eurofund.scenarios.table import ScenarioTable
from eurofund.solvency import law
from eurofund.solvency.capital import LAPSES, correlated
from eurofund.solvency.run_off import pattern
from eurofund.solvency.selection import COLUMNS, group_columns, life_shocks, with_life_selection

SOLVENCY_QUANTILE = float(ndtri(0.995))
_LAST_AGE = 110  # Nexialog (2021), formula (1)

Changes = dict[str, np.ndarray]  # by shock, [scenario, group]: in the current estimate


@dataclass(frozen=True)
class Selection:
    """Where each shock applies, as the standard formula decides it."""

    columns: list[str]
    flags: pd.DataFrame

    @classmethod
    def of(cls, fund: Fund, scenarios: ScenarioTable, settings: SolvencySettings) -> "Selection":
        columns = group_columns(fund.book, settings.groups)
        lines = with_life_selection(fund, scenarios, settings).book.lines
        return cls(columns, lines.groupby(columns, dropna=False)[list(COLUMNS.values())].any())

    def marked(self, book: Book) -> Book:
        flags = book.lines[self.columns].join(self.flags, on=self.columns)
        return book.with_lines(**{name: flags[name].eq(True) for name in COLUMNS.values()})


def lasting_changes(
    fund: Fund, scenarios: ScenarioTable, selection: Selection, estimate: Estimate, size: float
) -> Changes:
    """Under the standard formula's shocks, times `size`."""
    fund = fund.replace(book=selection.marked(fund.book))
    return {
        name: estimates(*shock(fund, scenarios)) - estimate.by_scenario
        for name, shock in life_shocks(fund, size).items()
    }


def _years_of_cover(strands: Strands) -> np.ndarray:
    """[strand]: its group's mean, by policy, to the nearest year."""
    cells, group = strands.book.cells, pd.factorize(strands.book.lines[GROUP])[0]
    to_last_age = _LAST_AGE - strands.book.lives["age"].to_numpy()[cells.life]
    years = np.clip(np.minimum(cells.maturity, to_last_age), 1, strands.horizon)
    weights = cells.amounts[:, Origin.COUNT] + 1e-12
    owner = group[cells.line]
    return np.round(np.bincount(owner, weights * years) / np.bincount(owner, weights))[group]


def first_year_changes(
    fund: Fund,
    strands: Strands,
    scenarios: ScenarioTable,
    selection: Selection,
    estimate: Estimate,
    size: float,
) -> Changes:
    """Formula (10) of Nexialog (2021): rates move in year 1, by `size` times the root of the cover.

    A rate stays between 0 and 1. Mass lapse and catastrophe, which are not rates, are left out.
    """
    lines, cover = selection.marked(strands.book).lines, _years_of_cover(strands)
    fund, (terms, term) = fund.replace(book=strands.book), np.unique(cover, return_inverse=True)
    none = np.zeros((strands.horizon, len(cover), len(terms)))

    def factors(shock: float, years: np.ndarray) -> np.ndarray:
        result = np.ones((strands.horizon, len(years)))
        result[0] = np.maximum(1 + (shock - 1) * size * np.sqrt(years), 0.0)
        return result

    def own(shifts: np.ndarray, name: str) -> np.ndarray:
        return (shifts[:, np.arange(len(cover)), term] * lines[COLUMNS[name]].to_numpy())[..., None]

    still = none[..., :1]
    mean_cover = np.average(cover, weights=strands.book.by_line(Origin.COUNT) + 1e-12)
    cases: dict = {"expense": (still, still, factors(law.EXPENSE_RISE, np.array([mean_cover])))}
    for name, shock in (("mortality", law.MORTALITY_RISE), ("longevity", law.LONGEVITY_FALL)):
        shifts = departures.with_death_factors(
            strands, np.zeros(1, int), factors(shock, terms)[None], none
        )
        cases[name] = (own(shifts, name), still, None)
    for name, shock in (("lapse_up", law.LAPSE_RISE), ("lapse_down", law.LAPSE_FALL)):
        shifts = departures.with_surrender_factors(strands, factors(shock, terms), none)
        cases[name] = (still, own(shifts, name), None)
    return {
        name: estimates(
            fund, scenarios, departures.repeated(departures.by_path(*case), 0, len(scenarios))
        )
        - estimate.by_scenario
        for name, case in cases.items()
    }


@dataclass(frozen=True)
class Aggregate:
    """A method's figure, and its parts."""

    total: float
    half_width: float  # at 95%, from the financial scenarios
    charges: pd.DataFrame  # `risk`, the `shock` retained, its `charge`, its `contribution`
    alone: np.ndarray  # [group]
    run_off: np.ndarray  # [year start, group]: Euler's allocation at each date


def _patterns(estimate: Estimate) -> np.ndarray:
    """[risk, year start, group]: the drivers of the risk margin, group by group."""
    own = {"mortality": estimate.deaths, "longevity": estimate.remaining, "expense": estimate.costs}
    drivers = [own.get(risk, estimate.savings) for risk in law.LIFE_RISKS]
    drivers = [np.where(each[0] > 0, each, np.abs(estimate.remaining)) for each in drivers]
    return np.array([np.apply_along_axis(pattern, 0, each) for each in drivers])


def _retained(changes: Changes, estimate: Estimate) -> tuple[list[str], np.ndarray]:
    """The shock of each risk, and its changes by [risk, scenario, group]. A gain counts as none."""
    costs = {name: change.sum(axis=1).mean() for name, change in changes.items()}
    lapse = max(LAPSES, key=lambda name: costs.get(name, 0.0))
    names = [lapse if risk == "lapse" else risk for risk in law.LIFE_RISKS]
    none = np.zeros_like(estimate.by_scenario)
    return names, np.array([changes[name] if costs.get(name, 0) > 0 else none for name in names])


def aggregate(
    changes: Changes, estimate: Estimate, cost_of_capital: float | None = None
) -> Aggregate:
    """The charges, correlated. With a `cost_of_capital`, the cost of holding them to the end."""
    names, retained = _retained(changes, estimate)
    patterns, years = _patterns(estimate), len(estimate.remaining)
    # [date, year start]: what a euro of capital in that year weighs at that date.
    weights = np.eye(years)
    if cost_of_capital is not None:
        forward = np.outer(1 / estimate.discount[:-1], estimate.discount[1:])
        weights = cost_of_capital * np.triu(forward)
    by_group = retained.mean(axis=1)[:, None] * patterns
    charges = np.maximum(by_group.sum(axis=2), 0.0)
    capital = np.maximum(correlated(list(charges), law.LIFE_CORRELATIONS), 1e-300)
    slopes = (law.LIFE_CORRELATIONS @ charges / capital * (charges > 0))[..., None]
    by_scenario = np.einsum("rsg,ryg,y->rs", retained, slopes * patterns, weights[0], optimize=True)
    alone = correlated(list(np.maximum(by_group, 0.0)), law.LIFE_CORRELATIONS)
    parts = {"charge": charges[:, 0], "contribution": by_scenario.mean(axis=1)}
    return Aggregate(
        total=float(by_scenario.sum(axis=0).mean()),
        half_width=float(half_width(by_scenario.sum(axis=0), estimate.batch)),
        charges=pd.DataFrame({"risk": law.LIFE_RISKS, "shock": names} | parts),
        alone=weights[0] @ alone,
        run_off=weights @ (slopes * by_group).sum(axis=0),
    )
