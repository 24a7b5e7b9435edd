"""The made-up example, small, as library objects."""

import functools

from eurofund.alm import build_fund
from eurofund.example import VALUATION_DATE, example_tables
from eurofund.market.risk_free import basic_curve, build_curves, valuation_curve
from eurofund.market.swaptions import latest_quotes
from eurofund.parameters.fund import FundSettings
from eurofund.parameters.market import ScenarioSettings
from eurofund.portfolio import build_assets, build_balance_sheet, build_book
from eurofund.scenarios import calibrate, generate
from eurofund.tables.catalogue import schema_of
from eurofund.tables.reading import conform

BOOK_TABLES = ("policies", "products", "surrender_rates", "mortality_tables")


@functools.cache
def tables(policies=1500):
    """Typed as `read_table` returns them. Do not change them in place."""
    return {name: conform(raw, schema_of(name)) for name, raw in example_tables(policies).items()}


@functools.cache
def curves():
    return build_curves(tables()["curve"])


@functools.cache
def calibration(rate_model="g2pp"):
    inputs = tables()
    quotes = latest_quotes(inputs["swaptions"], VALUATION_DATE)
    others = (inputs["equity_options"], inputs["history"])
    return calibrate(basic_curve(curves()), quotes, *others, rate_model=rate_model)


@functools.cache
def scenarios(count=256, horizon=30, seed=1, **settings):
    chosen = ScenarioSettings(count=count, horizon=horizon, **settings)
    return generate(calibration().models, valuation_curve(curves(), True), chosen, seed=seed)


def fund(inputs=None, *, pooled=True, by=(), boundary="solvency2", **settings):
    inputs = inputs or tables()
    return build_fund(
        build_book(*(inputs[name] for name in BOOK_TABLES), VALUATION_DATE, pooled=pooled, by=by),
        build_assets(inputs["assets"], VALUATION_DATE),
        build_balance_sheet(inputs["balance_sheet"], VALUATION_DATE),
        FundSettings(**settings),
        boundary=boundary,
    )
