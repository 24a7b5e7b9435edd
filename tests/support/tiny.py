"""Funds small enough to work out by hand: by default one policy, in cash, with no exit or cost."""

import dataclasses
import datetime as dt
from types import SimpleNamespace

import numpy as np
import pandas as pd

from eurofund.alm import build_fund, project
from eurofund.market import Curve
from eurofund.parameters.fund import FundSettings
from eurofund.portfolio import build_assets, build_balance_sheet, build_book
from eurofund.scenarios.table import central_scenario

DATE = dt.date(2025, 12, 31)
POLICY = {"product": "P", "age": 50, "sex": "F", "seniority": 0, "euro_reserve": 1000.0}
PRODUCT = {
    "product": "P",
    "profit_share": 0.0,
    "reserve_loading": 0.0,
    "surrender_table": "S",
    "mortality_table": "T",
}
QUIET = {
    "accounting": "market_value",
    "dynamic_surrenders": "none",
    "social_levy": 0,
    "tax_rate": 0,
    "investment_cost": 0,
    "realised_gains": 0,
}


def in_years(years):
    return f"{DATE.year + years}-12-31"


def holding(asset_class, value, book=None, **more):
    book = value if book is None else book
    return {"class": asset_class, "market_value": value, "book_value": book, **more}


def bond(value, years, coupon=0.0, nominal=None, asset_class="government_bond", **more):
    terms = {"nominal": nominal or value, "coupon_rate": coupon, "maturity_date": in_years(years)}
    return holding(asset_class, value, **terms, **more)


def inputs(policy=None, product=None, assets=None, items=(), q=0.0, total=0.0, partial=0.0):
    """`policy` and `product` change the default row; a list gives several rows."""

    def rows(default, changes):
        return [
            default | each for each in (changes if isinstance(changes, list) else [changes or {}])
        ]

    policies, holdings = (
        pd.DataFrame(rows(POLICY, policy)),
        pd.DataFrame(assets or [holding("cash", 1000.0)]),
    )
    lives = [(sex, age) for sex in "FM" for age in range(121)]
    return {
        "policies": policies.assign(policy_id=np.arange(len(policies))),
        "products": pd.DataFrame(rows(PRODUCT, product)),
        "surrender_rates": pd.DataFrame(
            [{"table": "S", "seniority": 0, "total": total, "partial": partial}]
        ),
        "mortality_tables": pd.DataFrame(lives, columns=["sex", "age"]).assign(table="T", qx=q),
        "assets": pd.DataFrame(
            {"asset_id": [f"A{n}" for n in range(len(holdings))]} | dict(holdings)
        ),
        "balance_sheet": pd.DataFrame(list(items), columns=["item", "amount", "year"]),
    }


def fund(
    policy=None,
    product=None,
    assets=None,
    items=(),
    q=0.0,
    total=0.0,
    partial=0.0,
    boundary="solvency2",
    **settings,
):
    tables = inputs(policy, product, assets, items, q, total, partial)
    holdings, sheet = tables.pop("assets"), tables.pop("balance_sheet")
    return build_fund(
        build_book(**tables, valuation_date=DATE),
        build_assets(holdings, DATE),
        build_balance_sheet(sheet, DATE),
        FundSettings(**QUIET | settings),
        boundary=boundary,
    )


def path(rate=0.0, **series):
    """The scenario of a flat curve, with some series replaced. They start at year 0."""
    given = {name: np.array([values], dtype=float) for name, values in series.items()}
    return dataclasses.replace(flat(rate, len(next(iter(series.values()))) - 1), **given)


def one_year_at(*rates):
    """Scenarios with these returns and discount rates."""
    tables = [flat(rate) for rate in rates]
    names = ("deflator", "equity", "property", "inflation", "zc")
    series = {name: np.concatenate([getattr(t, name) for t in tables]) for name in names}
    return dataclasses.replace(tables[0], batch=np.arange(len(tables)), **series)


def yearly(fund, table, **options):
    """The first scenario's accounts by year. Flows are summed; positions start at the opening."""
    trail = project(fund, table, detail="paths", **options).trail
    flows = {name: series[0].sum(axis=1) for name, series in trail.flows.items()}
    whole = {name: series[0] for name, series in (trail.accounts | trail.positions).items()}
    return SimpleNamespace(**flows | whole)


def estimate(fund, table, **options):
    return project(fund, table, **options).best_estimate.mean()


def flat(rate=0.0, horizon=1, inflation=0.0):
    """The one scenario of a flat curve."""
    return central_scenario(Curve.flat(rate), horizon, breakeven=Curve.flat(inflation))
