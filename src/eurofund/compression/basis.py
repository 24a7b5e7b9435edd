"""All that it takes to project a table of policies or of model points, with no assets."""

import dataclasses
import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from eurofund.alm.engine import Projection, project
from eurofund.alm.fund import Fund, build_fund
from eurofund.mortality.life_tables import LifeTables, annuity_factors
from eurofund.parameters.fund import FundSettings
from eurofund.parameters.valuation import Boundary
from eurofund.portfolio.assets import build_assets
from eurofund.portfolio.book import Book, Cells, Origin
from eurofund.portfolio.policies import policy_terms
from eurofund.portfolio.pooling import build_book
from eurofund.portfolio.products import checked_products, surrender_curves
from eurofund.scenarios.table import ScenarioTable
from eurofund.tables.catalogue import schema_of
from eurofund.tables.reading import conform

LAYOUT = [column.name for column in schema_of("policies").columns]
_ROWS_WITH_DETAIL = 128  # in one run of the engine: a row's yearly detail takes about 1 MB
_NO_ASSETS = {"asset_id": "cash", "class": "cash", "market_value": 0.0, "book_value": 0.0}


@dataclass(frozen=True, eq=False)
class Basis:
    products: pd.DataFrame
    surrender_rates: pd.DataFrame
    mortality_tables: pd.DataFrame
    valuation_date: dt.date
    central: ScenarioTable
    fund_settings: FundSettings
    boundary: Boundary

    def terms(self, policies: pd.DataFrame) -> pd.DataFrame:
        """What the engine reads of each policy: see `policy_terms`."""
        rates = conform(self.surrender_rates, schema_of("surrender_rates"))
        tables = LifeTables(conform(self.mortality_tables, schema_of("mortality_tables")))
        products = conform(self.products, schema_of("products"))
        products = checked_products(products, rates, tables.names)
        last_seniority = surrender_curves(products, rates)[2]
        return policy_terms(policies, products, last_seniority, self.valuation_date)

    def book(self, table: pd.DataFrame, by: Sequence[str] = (), pooled: bool = True) -> Book:
        """Annuities' stated reserves are left out: the engine computes its own."""
        table = table[LAYOUT + [name for name in by if name in table and name not in LAYOUT]]
        savings = table["euro_reserve"].where(table["annuity_amount"] == 0, 0.0)
        tables = (self.products, self.surrender_rates, self.mortality_tables)
        return build_book(
            table.assign(euro_reserve=savings), *tables, self.valuation_date, pooled=pooled, by=by
        )

    def rows(self, table: pd.DataFrame) -> Book:
        """One line per row of the table, in order. Lines say which `row` they belong to."""
        return self.book(table.assign(row=np.arange(len(table))), ["row"], pooled=False)

    @cached_property
    def _empty_fund(self) -> dict[str, Any]:
        assets = build_assets(pd.DataFrame([_NO_ASSETS]), self.valuation_date)
        settings = self.fund_settings.model_copy(update={"allocation": "initial"})
        return {"assets": assets, "settings": settings, "boundary": self.boundary}

    def alone(self, book: Book, scenarios: ScenarioTable, **options: Any) -> Projection:
        """The liabilities alone, so that a group's value does not depend on the others."""
        fund: Fund = build_fund(book, **self._empty_fund)
        return project(fund, scenarios, mode="liabilities_only", **options)

    def central_flows(self, book: Book, by: str) -> np.ndarray:
        """[label, year]: deflated cash flows in the central scenario, for labels from 0."""
        flows = np.zeros((book.lines[by].max() + 1, self.central.horizon()))
        for part in parts_of(book, by, _ROWS_WITH_DETAIL):
            run = self.alone(part, self.central, by=[by], detail="mean")
            assert run.trail is not None
            flows[run.groups[by]] = run.trail.flows["value_best_estimate"][0].T
        return flows

    def class_values(self, book: Book) -> np.ndarray:
        """[class]: the Best Estimate of the liabilities alone, in the central scenario."""
        run = self.alone(book, self.central, by=["class"])
        return np.bincount(run.groups["class"], run.by_group["best_estimate"][0])

    def annuity_reserves(self, table: pd.DataFrame) -> np.ndarray:
        """[row]: as the engine computes them, from the life table and the technical rate."""
        paid = (table["annuity_amount"] > 0).to_numpy()
        reserves = np.zeros(len(table))
        if paid.any():
            book = self.rows(table[paid])
            cells, rates = book.cells, book.lines["guaranteed_rate"].to_numpy()
            kinds, kind = np.unique([cells.life, rates[cells.line]], axis=1, return_inverse=True)
            factors = annuity_factors(book.death_rates[kinds[0].astype(int)], kinds[1])[kind, 0]
            amounts = cells.amounts[:, Origin.ANNUITY_AMOUNT]
            reserves[paid] = np.bincount(cells.line, factors * amounts)
        return reserves


def parts_of(book: Book, by: str, size: int) -> Iterator[Book]:
    """The book in parts that each hold `size` consecutive values of the column `by`."""
    part = book.lines[by].to_numpy() // size
    for number in np.unique(part):
        kept = part == number
        renumbered = np.append(np.cumsum(kept) - 1, -1)  # so -1, for no line, stays -1
        chosen = kept[book.cells.line]
        fields = {name: values[chosen] for name, values in vars(book.cells).items()}
        fields |= {name: renumbered[fields[name]] for name in ("line", "annuity_line")}
        lines = book.lines[kept].reset_index(drop=True)
        yield dataclasses.replace(book, lines=lines, cells=Cells(**fields))
