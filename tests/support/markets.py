"""Quotes and their calibrations, each made once: the example's, and the reference ones."""

import functools

import pandas as pd

from eurofund.example import VALUATION_DATE
from eurofund.market.risk_free import basic_curve, build_curves
from eurofund.market.swaptions import latest_quotes
from eurofund.parameters.market import ScenarioSettings
from eurofund.scenarios import calibrate, generate
from eurofund.scenarios.validation import validate
from eurofund.tables import read_table
from support import example

_CLOSING = "closing_2025-01-31"
_FILES = {
    2025: (f"{_CLOSING}/EIOPA_RFR_20250131_Term_Structures.xlsx", f"{_CLOSING}/swaptions.csv"),
    2023: ("eiopa/EIOPA_RFR_20230131_Term_Structures.xlsx", "market/swaptions_2023-01-31.csv"),
}


@functools.cache
def market(reference=None, year=2025):
    """The inputs of `calibrate`, by name: the example's, unless a `reference` folder is given."""
    if reference is None:
        tables, curves = example.tables(), example.curves()
        quotes = latest_quotes(tables["swaptions"], VALUATION_DATE)
    else:
        names = ("equity_options", "history")
        tables = {name: read_table(reference / _CLOSING / f"{name}.csv", name) for name in names}
        curves = build_curves(read_table(reference / _FILES[year][0], "curve"))
        quotes = read_table(reference / _FILES[year][1], "swaptions")
    others = {name: tables[name] for name in ("equity_options", "history")}
    return {"curve": basic_curve(curves), "swaptions": quotes, **others}


@functools.cache
def fitted(rate_model="g2pp", equity_model="black_scholes", reference=None, year=2025):
    return calibrate(**market(reference, year), rate_model=rate_model, equity_model=equity_model)


def drawn(fit, curve=None, seed=1, **settings):
    return generate(fit.models, curve or market()["curve"], ScenarioSettings(**settings), seed=seed)


def failures(table, fit, *, imported=False, stated=None):
    """The tests that fail."""
    quotes = fit.swaptions if imported else pd.concat([fit.swaptions, fit.smile])
    tests = validate(table, quotes, fit.equity_options, None if imported else fit.models, stated)
    return tests[~tests["passed"]]
