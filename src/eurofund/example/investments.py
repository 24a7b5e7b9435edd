"""The example's made-up assets and reserves, in proportion to its euro reserves."""

import datetime as dt
from typing import NamedTuple

import numpy as np
import pandas as pd

from eurofund.example.market import CURVE

_BOOK_ASSETS = 1.125  # per euro of reserves: leaves accounting equity near 5%
_SPREADS = {"AAA": 0.003, "AA": 0.006, "A": 0.008, "BBB": 0.012, "BB": 0.025, "unrated": 0.018}
_STATES = {"State A": ("AA", 0.62), "State B": ("A", 0.15), "State C": ("AAA", 0.13)}
_STATES |= {"State D": ("BBB", 0.10)}
_FIRM_RATINGS = {"AAA": 0.04, "AA": 0.2, "A": 0.43, "BBB": 0.28, "BB": 0.03, "unrated": 0.02}


class _Pocket(NamedTuple):
    asset_class: str
    share: float  # of the book value
    holdings: int
    years: tuple[float, float] = (0, 0)  # bonds: the range of remaining terms
    coupon_type: str = "fixed"
    currency: str = "EUR"
    gain: float = 0.0  # others: mean market value over book value, less 1
    income_yield: float = 0.0
    parent: str | None = None


_FUND = "FUND-1"
_POCKETS = (
    _Pocket("government_bond", 0.29, 50, (0.3, 22)),
    _Pocket("government_bond", 0.015, 2, (40, 56)),
    _Pocket("government_bond", 0.035, 6, (3, 20), "inflation_linked"),
    _Pocket("corporate_bond", 0.345, 90, (0.3, 12)),
    _Pocket("corporate_bond", 0.03, 8, (1, 7), "floating"),
    _Pocket("corporate_bond", 0.015, 5, (2, 10), currency="USD"),
    _Pocket("covered_bond", 0.04, 8, (1, 10)),
    _Pocket("equity", 0.055, 24, gain=0.3, income_yield=0.03),
    _Pocket("equity", 0.008, 4, currency="USD", gain=0.4, income_yield=0.015),
    _Pocket("equity", 0.003, 2, currency="GBP", gain=0.1, income_yield=0.035),
    _Pocket("equity_type2", 0.014, 4, gain=0.15, income_yield=0.015),
    _Pocket("infrastructure", 0.008, 2, gain=0.1, income_yield=0.04),
    _Pocket("property", 0.067, 8, gain=0.12, income_yield=0.035),
    _Pocket("equity", 0.012, 4, gain=0.2, income_yield=0.025, parent=_FUND),
    _Pocket("corporate_bond", 0.018, 6, (2, 8), parent=_FUND),
    _Pocket("cash", 0.045, 3),
)


def _bonds(pocket: _Pocket, book: np.ndarray, date: dt.date, random: np.random.Generator) -> dict:
    count = len(book)
    if pocket.asset_class == "government_bond":
        issuers = random.choice(list(_STATES), count, p=[odds for _, odds in _STATES.values()])
        ratings = np.array([_STATES[issuer][0] for issuer in issuers])
    else:
        # A firm's number sets its rating, so that all its bonds agree.
        firms = random.integers(70, size=count)
        issuers = np.array([f"Firm {firm + 1}" for firm in firms])
        steps = np.searchsorted(np.cumsum(list(_FIRM_RATINGS.values())), (firms + 0.5) / 70)
        ratings = np.array(list(_FIRM_RATINGS))[steps]
        if pocket.asset_class == "covered_bond":
            issuers, ratings = np.char.add("Covered ", issuers), np.full(count, "AAA")
    term = pocket.years[0] + np.diff(pocket.years) * random.beta(1.1, 1.4, count)
    spread = np.array([_SPREADS[rating] for rating in ratings])
    market_yield, coupon = {
        "fixed": (
            CURVE.spot(term) + spread,
            np.clip(random.normal(0.02, 0.009, count) + spread, 0, 1),
        ),
        "floating": (spread, spread + random.normal(0, 0.001, count)),
        "inflation_linked": (
            CURVE.spot(term) + spread - 0.019,
            random.uniform(0.001, 0.018, count),
        ),
    }[pocket.coupon_type]
    coupon, accrued = np.round(coupon * 800) / 800, -term % 1
    discount = (1 + market_yield) ** -term
    price = discount + coupon * ((1 + market_yield) ** accrued - discount) / market_yield
    nominal = np.round(book / (random.normal(1, 0.015, count) + coupon * accrued), 2)
    return {
        "market_value": nominal * price,
        "nominal": nominal,
        "coupon_rate": coupon,
        "coupon_type": pocket.coupon_type,
        "maturity_date": np.datetime64(date, "D") + (term * 365.25).astype("timedelta64[D]"),
        "rating": ratings,
        "issuer": issuers,
    }


def assets(reserves: float, date: dt.date, random: np.random.Generator) -> pd.DataFrame:
    parts = []
    for pocket in _POCKETS:
        book = _BOOK_ASSETS * reserves * pocket.share * random.dirichlet([4] * pocket.holdings)
        columns: dict = {"class": pocket.asset_class, "market_value": book, "book_value": book}
        if pocket.asset_class.endswith("bond"):
            columns |= _bonds(pocket, book, date, random)
        elif pocket.asset_class == "cash":
            columns |= {"rating": "A", "issuer": [f"Bank {n + 1}" for n in range(len(book))]}
        else:
            luck = np.maximum(random.lognormal(-0.02, 0.2, len(book)), 0.82)
            columns |= {"market_value": book * (1 + pocket.gain) * luck}
            columns |= {"income_yield": pocket.income_yield}
        parts.append(pd.DataFrame(columns).assign(currency=pocket.currency, parent=pocket.parent))
    table = pd.concat(parts, ignore_index=True)
    table.insert(0, "asset_id", [f"A{number + 1:03}" for number in range(len(table))])
    held = table[table["parent"] == _FUND][["market_value", "book_value"]].sum()
    fund = pd.DataFrame([{"asset_id": _FUND, "class": "fund", **held.to_dict()}])
    return pd.concat([table, fund], ignore_index=True).round({"market_value": 2, "book_value": 2})


def balance_sheet(reserves: float, units: float, date: dt.date) -> pd.DataFrame:
    vintages = (0.003, 0.003, 0.004, 0.007, 0.008, 0.006, 0.005, 0.004)  # 4% in all, newest first
    rows = [
        *(("profit_sharing_reserve", share, date.year - age) for age, share in enumerate(vintages)),
        ("earned_premiums", 0.075, date.year),
        ("earned_premiums", 0.07, date.year - 1),
        ("capitalisation_reserve", 0.015, None),
        ("share_capital", 0.02, None),
        ("subordinated_debt", 0.012, None),
        ("subordinated_debt_tier1", 0.003, None),
        ("surplus_funds", 0.025, None),
        ("foreseeable_dividends", 0.002, None),
        ("other_assets", 0.003, None),
        ("other_liabilities", 0.004, None),
    ]
    items = [(item, round(share * reserves, 2), year) for item, share, year in rows]
    items.append(("unit_linked_expenses", round(0.0032 * units, 2), None))
    return pd.DataFrame(items, columns=["item", "amount", "year"]).astype({"year": "Int64"})
