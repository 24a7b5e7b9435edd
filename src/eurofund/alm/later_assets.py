"""The holdings at a later date. Purchases keep the opening mix of issuers and ratings."""

import numpy as np
import pandas as pd

from eurofund.alm.fund import Fund
from eurofund.alm.layout.market import Exposures, purchase_prices, spread_change
from eurofund.alm.layout.opening import class_holdings
from eurofund.portfolio.assets import CASH, EQUITY, PROPERTY, Assets
from eurofund.scenarios.table import ScenarioTable

_BUCKET = ["class", "rating", "issuer"]
_NEW = {"coupon_type": "fixed", "currency": "EUR", "parent": None}


def _new_holding(asset_class: str, rating: str = "unrated") -> pd.DataFrame:
    """For a class that the fund buys without holding any of it at the opening."""
    name = f"{asset_class} bought"
    return pd.DataFrame(
        [{"asset_id": name, "class": asset_class, "rating": rating, "issuer": name, **_NEW}]
    )


class LaterAssets:
    """Rows are: the opening bonds, one purchase per year and bucket, equity, property and cash."""

    def __init__(self, fund: Fund, held: Exposures, table: ScenarioTable) -> None:
        self._held, self._table, self._years = held, table, table.horizon()
        assets, bonds = fund.assets, held.bonds
        self._maturity = fund.settings.reinvestment_maturity
        self._prices = purchase_prices(held, table, self._maturity)[:, -1]
        self._vintages = min(self._years, self._maturity)
        self._marked = fund.settings.accounting == "market_value"

        opening = assets.holdings.iloc[bonds.rows]
        values = assets.market_value[bonds.rows]
        mix = opening.assign(value=values, losses=values * bonds.losses)[values > 0]
        buckets = mix.groupby(_BUCKET)[["value", "losses"]].sum().reset_index()
        if buckets.empty:
            buckets = _new_holding("government_bond", "AA").assign(value=1.0, losses=0.0)
        self._shares = (buckets["value"] / buckets["value"].sum()).to_numpy()
        self._losses = (buckets["losses"] / buckets["value"]).to_numpy()
        bought = buckets[_BUCKET].assign(asset_id=buckets["issuer"] + " bought", **_NEW)
        parts = [opening, *[bought] * self._vintages]
        self._classes, yields = {}, [np.zeros(sum(map(len, parts)))]
        for name, at in (("equity", EQUITY), ("property", PROPERTY), ("cash", CASH)):
            rows = np.flatnonzero(assets.engine_class == at)
            self._classes[name] = class_holdings(assets, at)
            added = len(self._classes[name]) - len(rows)
            parts += [assets.holdings.iloc[rows], *[_new_holding(name)] * added]
            yields += [assets.income_yield[rows], np.zeros(added)]
        income = np.concatenate(yields)
        nothing, no_flows = np.zeros(len(income)), np.zeros((len(income), 1))
        holdings = pd.concat(parts, ignore_index=True)
        self._empty = Assets(holdings, nothing, nothing, income, no_flows, no_flows)

    def _opening_bonds(self, scenario: int, kept: float, width: int) -> list[np.ndarray]:
        """Market values, book values, contractual flows and floating repayments."""
        bonds, table, years = self._held.bonds, self._table, self._years
        scale = kept * np.where(bonds.indexed, table.inflation[scenario, -1], 1.0)
        if table.currency is not None:
            scale = scale * np.where(bonds.foreign, table.currency[scenario, -1], 1.0)
        flows, floating = np.zeros((2, len(scale), width))
        left = bonds.flows.shape[1] - years
        flows[:, 1:left] = bonds.flows[:, years + 1 :] * scale[:, None]
        floating[:, 1:left] = bonds.floating[:, years + 1 :] * scale[:, None]
        terms, longest = np.arange(width), table.longest_rate()
        priced = np.minimum(terms, longest)  # beyond it, on the opening forwards
        prices = np.concatenate([[1.0], table.zc[scenario, -1]])[priced]
        prices *= table.curve.discount(years + terms) / table.curve.discount(years + priced)
        inflation = table.breakeven.discount(years) / table.breakeven.discount(years + terms)
        discounted = flows * prices * np.where(bonds.indexed[:, None], inflation, 1.0)
        for government in (True, False):
            if (change := spread_change(table, float(government))) is not None:
                discounted[bonds.government == government] *= np.exp(-change[scenario, -1] * priced)
        market = ((discounted + floating) * np.exp(-bonds.spreads[:, None] * terms)).sum(axis=1)
        before_losses = np.exp(bonds.losses[:, None] * terms)
        book = bonds.book_values[:, years] * scale
        return [market, book, flows * before_losses, floating * before_losses]

    def _purchases(
        self, scenario: int, nominals: np.ndarray, coupons: np.ndarray, width: int
    ) -> list[np.ndarray]:
        terms = np.arange(1, self._maturity + 1)
        ends = terms[-self._vintages :, None]
        nominal, coupon = nominals[ends - 1], (coupons - np.append(coupons[1:], 0.0))[ends - 1]
        by_vintage = coupon * (terms <= ends) + nominal * (terms == ends)
        flows = np.zeros((self._vintages, len(self._shares), width))
        before_losses = self._shares[:, None] * np.exp(self._losses[:, None] * terms)
        flows[:, :, 1 : self._maturity + 1] = by_vintage[:, None] * before_losses
        market = np.outer(by_vintage @ self._prices[scenario], self._shares).ravel()
        by_row = flows.reshape(-1, width)
        return [market, np.outer(nominal, self._shares).ravel(), by_row, np.zeros_like(by_row)]

    def in_scenario(
        self, scenario: int, position: dict[str, float], purchases: np.ndarray, lane: int
    ) -> Assets:
        width = max(self._held.bonds.flows.shape[1] - self._years, self._maturity + 1)
        nominals, coupons = purchases["nominal"][:, lane], purchases["coupon"][:, lane]
        parts = [
            self._opening_bonds(scenario, position["opening_bonds_kept"], width),
            self._purchases(scenario, nominals, coupons, width),
        ]
        for name, holdings in self._classes.items():
            shares, no_flows = holdings["share"], np.zeros((len(holdings), width))
            if name == "cash":
                market = book = shares * position["cash"]
            else:
                market = shares * position[f"{name}_market"]
                kept = holdings["book_value"] * position[f"opening_{name}_kept"]
                book = kept + shares * (position[f"{name}_book"] - kept.sum())
            parts.append([market, book, no_flows, no_flows])
        market, book, flows, floating = (np.concatenate(each) for each in zip(*parts, strict=True))
        book = market if self._marked else book
        return self._empty.with_amounts(
            market_value=market, book_value=book, flows=flows, floating=floating
        )
