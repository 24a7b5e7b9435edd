"""The general fund's holdings, with each bond's flows on the projection's yearly grid."""

import dataclasses
import datetime as dt
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from eurofund.dates import years_from
from eurofund.errors import InputError, notice
from eurofund.tables.asset_schemas import ASSETS, BOND_CLASSES, EQUITY_CLASSES
from eurofund.tables.problems import Problems, source_of
from eurofund.tables.reading import conform

# The engine's classes, in the order of every array that goes by class.
ENGINE_CLASSES = ("bonds", "equity", "property", "cash")
BONDS, EQUITY, PROPERTY, CASH = range(4)
ENGINE_CLASS = (
    dict.fromkeys(("bonds", *BOND_CLASSES), BONDS)
    | dict.fromkeys(EQUITY_CLASSES, EQUITY)
    | {"property": PROPERTY, "cash": CASH}
)
_DESCRIPTION = ["asset_id", "class", "coupon_type", "rating", "issuer", "currency", "parent"]
PRICE_RANGE = (0.005, 5.0)  # of a bond over its nominal: outside, one of them is in another unit


@dataclass(frozen=True, eq=False)
class Assets:
    """Amounts are euros, by row of `holdings`. Funds are replaced by what they hold."""

    holdings: pd.DataFrame  # what each row is
    market_value: np.ndarray
    book_value: np.ndarray
    income_yield: np.ndarray
    flows: np.ndarray  # [holding, year]: contractual, in today's prices for an indexed bond
    floating: np.ndarray  # [holding, year]: repayments of a nominal that earns the short rate

    def column(self, name: str) -> np.ndarray:
        return self.holdings[name].to_numpy()

    @cached_property
    def engine_class(self) -> np.ndarray:
        classes = self.holdings["class"].tolist()
        if unknown := set(classes) - set(ENGINE_CLASS):
            known = ", ".join(name for name in ENGINE_CLASS if name != "bonds")
            raise InputError(f"assets: the class {unknown.pop()!r} is unknown. Use: {known}.")
        return np.array([ENGINE_CLASS[name] for name in classes], dtype=int)

    @cached_property
    def foreign(self) -> np.ndarray:
        return (self.holdings["currency"] != "EUR").to_numpy()

    @cached_property
    def indexed(self) -> np.ndarray:
        return (self.holdings["coupon_type"] == "inflation_linked").to_numpy()

    def by_class(self, values: np.ndarray) -> np.ndarray:
        """Totals in the order of `ENGINE_CLASSES`."""
        return np.bincount(self.engine_class, values, len(ENGINE_CLASSES))

    def revalued(self, market_value: np.ndarray) -> Self:
        """At other market values. Book values stay, except those of cash."""
        book_value = np.where(self.engine_class == CASH, market_value, self.book_value)
        return self.with_amounts(market_value=market_value, book_value=book_value)

    def with_amounts(self, **amounts: np.ndarray) -> Self:
        """The same holdings, whose descriptions are then not read again."""
        changed = dataclasses.replace(self, **amounts)
        for name in ("engine_class", "foreign", "indexed"):
            vars(changed)[name] = getattr(self, name)
        return changed


def _check(assets: pd.DataFrame, date: dt.date) -> None:
    problems = Problems(assets)
    bond = assets["class"].isin(BOND_CLASSES)
    for name in ("market_value", "book_value"):
        negative = (assets["class"] != "cash") & (assets[name] < 0)
        problems.flag(negative, name, "is negative, which only cash may be. Correct it.")
    for name in ("nominal", "coupon_rate", "maturity_date"):
        problems.flag(bond & assets[name].isna(), name, "is not allowed for a bond. Fill it in.")
    problems.flag(
        bond & (assets["maturity_date"] <= pd.Timestamp(date)),
        "maturity_date",
        f"is not after the valuation date, {date}. If the bond was repaid, list it as cash.",
    )
    low, high = PRICE_RANGE
    value, nominal = assets["market_value"], assets["nominal"]
    problems.flag(
        bond & (value > 0) & ((value < low * nominal) | (value > high * nominal)),
        "nominal",
        "is out of all proportion to the market value. Give both for the whole holding, in euros.",
    )
    funds = assets["asset_id"][assets["class"] == "fund"]
    held = assets["parent"].notna()
    problems.flag(
        held & ~assets["parent"].isin(funds), "parent", "is not a row of class fund. Correct it."
    )
    problems.flag(
        held & assets["asset_id"].isin(assets["parent"]),
        "parent",
        "holds a fund that has holdings too. List those directly under this parent.",
    )
    content = assets["asset_id"].map(value.groupby(assets["parent"]).sum())
    problems.flag(content <= 0, "asset_id", "holds nothing of value. Correct its holdings.")
    problems.raise_any()


def _looked_through(assets: pd.DataFrame) -> pd.DataFrame:
    """Replace each fund by its holdings, scaled to the fund's own market and book values."""
    funds = assets[assets["asset_id"].isin(assets["parent"])].set_index("asset_id")
    assets = assets[~assets["asset_id"].isin(funds.index)].copy()
    held, parent = assets["parent"].notna(), assets["parent"]
    content = parent.map(assets["market_value"].groupby(parent).sum())
    share = assets["market_value"] / content
    assets["nominal"] *= (parent.map(funds["market_value"]) / content).where(held, 1.0)
    for name in ("market_value", "book_value"):
        assets[name] = (share * parent.map(funds[name])).where(held, assets[name]).astype(float)
    opaque = assets["class"] == "fund"
    if opaque.any():
        notice(
            f"{source_of(assets)}: {opaque.sum()} funds have no holdings listed, "
            "and count as type 2 equity."
        )
    assets["parent"] = parent.mask(opaque & ~held, assets["asset_id"])
    assets["class"] = assets["class"].mask(opaque, "equity_type2")
    return assets


def _yearly_flows(assets: pd.DataFrame, date: dt.date) -> tuple[np.ndarray, np.ndarray]:
    """Coupons are yearly. A flow is shared between the year ends around it: duration is kept."""
    bond = assets["class"].isin(BOND_CLASSES).to_numpy()
    term = np.where(bond, years_from(date, assets["maturity_date"]), 1.0)
    nominal = np.where(bond, assets["nominal"], 0.0)[:, None]
    last = np.ceil(term - 1e-9)[:, None]
    late = 1 - (last - term[:, None])  # the share of each flow that goes to the later year end
    years = np.arange(int(last.max(initial=1)) + 1)
    coupons = late * ((years >= 1) & (years <= last)) + (1 - late) * (years < last)
    repaid = nominal * (late * (years == last) + (1 - late) * (years == last - 1))
    floats = (assets["coupon_type"] == "floating").to_numpy()[:, None]
    rate = np.where(bond, assets["coupon_rate"], 0.0)[:, None]
    flows, floating = nominal * rate * coupons + repaid * ~floats, repaid * floats
    floating[:, 1] += floating[:, 0]
    floating[:, 0] = 0
    return flows, floating


def build_assets(assets: pd.DataFrame, valuation_date: dt.date) -> Assets:
    """From the `assets` input."""
    assets = conform(assets, ASSETS)
    _check(assets, valuation_date)
    assets = _looked_through(assets)
    flows, floating = _yearly_flows(assets, valuation_date)
    holdings = assets.assign(issuer=assets["issuer"].fillna(assets["asset_id"]))[_DESCRIPTION]
    holdings = holdings.reset_index(drop=True)
    holdings.attrs = {}
    book_value = assets["book_value"].where(assets["class"] != "cash", assets["market_value"])
    values = (assets["market_value"], book_value, assets["income_yield"])
    market, book, income = (each.to_numpy(float) for each in values)
    return Assets(holdings, market, book, income, flows, floating)
