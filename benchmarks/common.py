"""What benchmarks share: measures, clocks, and the inputs."""

import datetime as dt
import functools
import os
import time
from dataclasses import dataclass
from pathlib import Path

from eurofund.alm import build_fund
from eurofund.example import VALUATION_DATE, example_tables
from eurofund.market.risk_free import basic_curve, build_curves, valuation_curve
from eurofund.market.swaptions import latest_quotes
from eurofund.parameters.market import ScenarioSettings
from eurofund.portfolio import build_assets, build_balance_sheet, build_book
from eurofund.scenarios import calibrate, generate
from eurofund.tables import read_table
from eurofund.tables.catalogue import schema_of
from eurofund.tables.reading import conform

BOOK_TABLES = ("policies", "products", "surrender_rates", "mortality_tables")


@dataclass(frozen=True)
class Measure:
    label: str
    value: float
    unit: str = ""
    at_least: float | None = None
    at_most: float | None = None

    @property
    def met(self):
        return (self.at_least is None or self.value >= self.at_least) and (
            self.at_most is None or self.value <= self.at_most
        )

    def __str__(self):
        bounds = {"at least": self.at_least, "at most": self.at_most}
        target = ", ".join(
            f"{word} {bound:g}" for word, bound in bounds.items() if bound is not None
        )
        verdict = f"  [{target}: {'met' if self.met else 'MISSED'}]" if target else ""
        return f"{self.label}: {self.value:.4g} {self.unit}{verdict}"


def seconds(function, clock=time.process_time, repeats=3):
    """The quickest of several runs; CPU time unless another clock is given."""
    best = float("inf")
    for _ in range(repeats):
        start = clock()
        function()
        best = min(best, clock() - start)
    return best


@dataclass(frozen=True)
class Inputs:
    name: str
    date: dt.date
    tables: dict

    @functools.cached_property
    def curves(self):
        return build_curves(self.tables["curve"])

    @functools.cached_property
    def models(self):
        quotes = latest_quotes(self.tables["swaptions"], self.date)
        others = (self.tables[name] for name in ("equity_options", "history"))
        return calibrate(basic_curve(self.curves), quotes, *others).models

    def scenarios(self, count, horizon=50, **options):
        settings = ScenarioSettings(count=count, horizon=horizon)
        return generate(self.models, valuation_curve(self.curves, True), settings, **options)

    def fund(self, policies=None, **options):
        tables = self.tables | ({} if policies is None else {"policies": policies})
        return build_fund(
            build_book(*(tables[name] for name in BOOK_TABLES), self.date, **options),
            build_assets(tables["assets"], self.date),
            build_balance_sheet(tables["balance_sheet"], self.date),
        )


def example(policies=20_000):
    tables = example_tables(policies)
    typed = {name: conform(table, schema_of(name)) for name, table in tables.items()}
    return Inputs("example", VALUATION_DATE, typed)


@functools.cache
def reference():
    """The closing under EUROFUND_REFERENCE_DATA; None where that is not set."""
    if not (root := os.environ.get("EUROFUND_REFERENCE_DATA")):
        return None
    folder = Path(root, "closing_2025-01-31")
    tables = {file.stem: read_table(file, file.stem) for file in folder.glob("*.csv")}
    tables["curve"] = read_table(next(folder.glob("EIOPA*.xlsx")), "curve")
    return Inputs("reference", dt.date(2025, 1, 31), tables)
