"""The business plan: a fund carried along real-world paths, and valued in full at any date."""

import dataclasses
import datetime as dt
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from eurofund.alm.fund import Fund
from eurofund.alm.later import LaterFunds, advance
from eurofund.alm.layout.opening import Dividends
from eurofund.market.curve import Curve
from eurofund.orsa.figures import WHOLE, Formula, as_table, subset
from eurofund.orsa.later_value import later_curve, later_scenarios
from eurofund.orsa.plan.new_business import Sales
from eurofund.parameters.plan import NewBusiness, PlannedDividends
from eurofund.parameters.solvency import Regime, SolvencySettings
from eurofund.parameters.valuation import ValuationSettings
from eurofund.portfolio.assets import BONDS, EQUITY, PROPERTY
from eurofund.portfolio.balance_sheet import BalanceSheet
from eurofund.portfolio.book import Origin
from eurofund.progress import progress
from eurofund.scenarios.real_world import RealWorldModel
from eurofund.scenarios.table import ScenarioTable
from eurofund.solvency import with_life_selection

STATE, SHEET = "state/", "sheet/"  # prefixes of the columns that describe a projected fund


@dataclass(frozen=True, eq=False)
class Plan:
    """A point is a row with a `path` and a `year`. Factors are by [path, year, factor]."""

    fund: Fund
    sales: Sales
    dividends: Dividends
    date: dt.date
    model: RealWorldModel
    basic: Curve
    scenarios: ScenarioTable  # today's risk-neutral table
    formula: Formula

    @property
    def years(self) -> int:
        return len(self.sales.premiums)

    def regime(self, year: int) -> Regime:
        later = pd.Timestamp(self.date) + pd.DateOffset(years=year)
        return self.formula.solvency.regime_on(later.date())

    def paths(self, factors: np.ndarray) -> ScenarioTable:
        longest, breakeven = self.scenarios.longest_rate(), self.scenarios.breakeven
        return self.model.table(self.basic, factors, longest_rate=longest, breakeven=breakeven)

    def funds(self, paths: ScenarioTable, year: int) -> LaterFunds:
        """On each path, at the end of `year`. The dividend foreseen at the closing stays owed."""
        sheet = self.fund.balance_sheet
        owed = sheet.other_liabilities + sheet.foreseeable_dividends
        fund = self.fund.replace(
            book=self.sales.added_to(self.fund.book, year),
            balance_sheet=dataclasses.replace(sheet, other_liabilities=owed),
        )
        return advance(fund, paths.until(year), self.dividends)

    def _visit(
        self, factors: np.ndarray, points: pd.DataFrame, label: str
    ) -> Iterator[tuple[Any, Fund, ScenarioTable, int, dict[str, float]]]:
        """Each point, its fund, a table of paths and its own row there, and its description."""
        for year, rows in points.groupby("year"):
            paths = self.paths(factors[rows["path"].to_numpy()])
            funds = self.funds(paths, year)
            deflator, rates = paths.deflator, {term: paths.rate(term) for term in (1, 10)}
            paid = (funds.yearly["dividend"] * deflator[:, 1 : year + 1]).sum(axis=1)
            for at, point in progress(enumerate(rows.itertuples()), len(rows), f"{label} {year}"):
                fund = funds[at]
                described = {
                    "deflator": deflator[at, year],
                    "dividends": paid[at] / deflator[at, year],  # so far, with interest
                    **_state(
                        fund, year, self.regime(year), rates[1][at, year], rates[10][at, year]
                    ),
                    **_sheet_columns(fund.balance_sheet),
                }
                yield point, fund, paths, at, described

    def describe(self, factors: np.ndarray, points: pd.DataFrame) -> pd.DataFrame:
        """The points, with what is known of each without a valuation."""
        visits = self._visit(factors, points, "Projecting year")
        rows = {point.Index: described for point, *_, described in visits}
        return points.join(pd.DataFrame.from_dict(rows, orient="index"))

    def revalue(self, factors: np.ndarray, points: pd.DataFrame) -> pd.DataFrame:
        """The engine's figures. Columns `subset` and `scenarios` pick part of the table."""
        rows = {}
        for point, fund, paths, at, _ in self._visit(factors, points, "Valuing year"):
            size, number = getattr(point, "scenarios", 1), getattr(point, "subset", WHOLE)
            inner = subset(self.scenarios, size, number)
            table = later_scenarios(inner, paths, at, point.year, rolling=True)
            basic = later_curve(paths, at, point.year)
            rows[point.Index] = self.formula.figures(fund, table, basic, self.regime(point.year))
        return as_table(rows.values()).set_axis(list(rows)).loc[points.index]

    def positions(self, described: pd.DataFrame, figures: pd.DataFrame) -> pd.DataFrame:
        """The points with own funds, SCR and ratio, from the engine's figures or a proxy's."""
        funds = (self.fund.replace(balance_sheet=sheet) for sheet in _sheets(described))
        regimes = described["year"].map({t: self.regime(t) for t in range(self.years + 1)})
        found = self.formula.positions(figures, funds, regimes).set_axis(described.index)
        return described[["path", "year", "deflator", "dividends"]].join(found)

    def calculate(self, factors: np.ndarray, points: pd.DataFrame) -> pd.DataFrame:
        """`positions`, by the full calculation."""
        return self.positions(self.describe(factors, points), self.revalue(factors, points))

    def opening(self) -> dict[str, float]:
        """The closing's own funds, SCR and ratio."""
        regime = self.regime(0)
        figures = as_table([self.formula.figures(self.fund, self.scenarios, self.basic, regime)])
        return dict(self.formula.positions(figures, [self.fund], [regime]).iloc[0])


def every_point(paths: int, years: int) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "path": np.repeat(np.arange(paths), years),
            "year": np.tile(np.arange(1, years + 1), paths),
        }
    )


def _state(fund: Fund, year: int, regime: Regime, short: float, long: float) -> dict[str, float]:
    """What the proxies are functions of. It holds all that matters of the path so far."""
    assets, sheet, book = fund.assets, fund.balance_sheet, fund.book
    gains = assets.by_class(assets.market_value - assets.book_value)
    euros, reserve = book.by_line(Origin.EURO_RESERVE), sum(sheet.profit_sharing_reserve)
    provisions = sheet.depreciation_provision + sheet.liquidity_risk_provision
    held = assets.book_value.sum() - euros.sum() - reserve - provisions
    credited = np.nan_to_num(book.lines["last_credited_rate"].to_numpy())
    state = {
        "year": year,
        "review": regime == 2027,
        "cushion": gains.sum() + reserve + provisions,
        "bond_gains": gains[BONDS],
        "equity_gains": gains[EQUITY],
        "property_gains": gains[PROPERTY],
        "accounting_surplus": held - sheet.capitalisation_reserve,  # with annuities' reserves
        "capitalisation_reserve": sheet.capitalisation_reserve,
        "provisions": provisions,
        "euro_reserve": euros.sum(),
        "unit_linked_reserve": book.by_line(Origin.UNIT_LINKED_RESERVE).sum(),
        "annuities": book.by_line(Origin.ANNUITY_AMOUNT).sum(),
        "tax_loss": sheet.tax_loss,
        "credited_rate": credited @ euros / max(euros.sum(), 1.0),
        "rate_level": long,
        "rate_slope": long - short,
        "last_market_rate": fund.past_market_rates[-1],
    }
    return {STATE + name: float(value) for name, value in state.items()}


def _sheet_columns(sheet: BalanceSheet) -> dict[str, float]:
    return {
        f"{SHEET}{name}/{at}": amount
        for name, item in vars(sheet).items()
        for at, amount in enumerate(item if isinstance(item, tuple) else (item,))
    }


def _sheets(described: pd.DataFrame) -> Iterator[BalanceSheet]:
    items = {}
    for name, blank in vars(BalanceSheet()).items():
        amounts = described.filter(like=f"{SHEET}{name}/").to_numpy()
        items[name] = map(tuple, amounts.tolist()) if isinstance(blank, tuple) else amounts[:, 0]
    return (BalanceSheet(*each) for each in zip(*items.values(), strict=True))


def build_plan(
    fund: Fund,
    scenarios: ScenarioTable,
    basic: Curve,
    model: RealWorldModel,
    tables: Mapping[str, pd.DataFrame],
    date: dt.date,
    *,
    years: int = 5,
    new_business: NewBusiness | None = None,
    dividends: PlannedDividends | None = None,
    solvency: SolvencySettings | None = None,
    valuation: ValuationSettings | None = None,
) -> Plan:
    """`basic` is the curve without the volatility adjustment.

    `tables` holds the inputs `policies`, `surrender_rates` and `mortality_tables`.
    """
    formula = Formula(solvency or SolvencySettings(), valuation or ValuationSettings())
    fund = with_life_selection(fund, scenarios, formula.solvency, formula.valuation.mode)
    sales = Sales.planned(fund.book, tables, date, new_business or NewBusiness(), years)
    paid = dividends or PlannedDividends()
    return Plan(
        fund, sales, Dividends(paid.share, paid.amount), date, model, basic, scenarios, formula
    )
