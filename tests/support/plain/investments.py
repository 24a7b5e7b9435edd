"""The assets, holding by holding. `path` is a table of one scenario, and `t` a year end."""

import math
from dataclasses import dataclass

from scipy.optimize import brentq

from eurofund.portfolio.assets import BONDS, CASH, EQUITY, PROPERTY


def price(path, t, term):
    """Of a zero-coupon bond. Past the table's longest rate, the opening forwards apply."""
    known = min(term, path.longest_rate())
    quoted = path.zc[0, t, known - 1] if known else 1.0
    if term > known:
        quoted *= float(path.curve.discount(t + term) / path.curve.discount(t + known))
    return quoted


class OpeningBond:
    """Its flows are scaled so that their risk-free value is its market value."""

    def __init__(self, assets, row, path):
        self.path, self.kept = path, 1.0
        self.indexed, self.foreign = assets.indexed[row], assets.foreign[row]
        self.due_now, self.fixed = assets.flows[row, 0], dict(enumerate(assets.flows[row]))
        self.fixed = {t: flow for t, flow in self.fixed.items() if t and flow}
        self.floating = {t: flow for t, flow in enumerate(assets.floating[row]) if flow}
        self.scale = 1.0
        self.scale = assets.market_value[row] / (self.market(0) + self.due_now)
        self.cost = assets.book_value[row]
        if not self.floating:
            self.book_yield = brentq(
                lambda y: self._at_yield(0, y) - self.cost, -0.9, 50, xtol=1e-15
            )

    def _index(self, t):
        rate = self.path.currency[0, t] if self.foreign and self.path.currency is not None else 1
        return rate * (self.path.inflation[0, t] if self.indexed else 1.0)

    def _outstanding(self, t):
        return sum(flow for end, flow in self.floating.items() if end > t)

    def _at_yield(self, t, rate):
        later = sum(flow / (1 + rate) ** (end - t) for end, flow in self.fixed.items() if end > t)
        return self.scale * (later + (t == 0) * self.due_now / (1 + rate))

    def market(self, t):
        value = self._outstanding(t)
        for end, flow in self.fixed.items():
            if end > t:
                prices = self.path.breakeven.discount([t, end]) if self.indexed else (1, 1)
                value += flow * price(self.path, t, end - t) * prices[0] / prices[1]
        return self.kept * self.scale * self._index(t) * value

    def book(self, t):
        if not self.floating:
            return self.kept * self._index(t) * self._at_yield(t, self.book_yield)
        held = [self._outstanding(end) for end in range(max(self.floating))]
        held[0] += self.due_now
        premium = (self.cost - self.scale * held[0]) * sum(held[t:]) / sum(held)
        return self.kept * self._index(t) * (self.scale * sum(held[t : t + 1]) + premium)

    def pays(self, t, cash_rate):
        paid = self.fixed.get(t, 0) + self.floating.get(t, 0) + self._outstanding(t - 1) * cash_rate
        if t == 1:
            paid += self.due_now * (1 + cash_rate) / self.path.inflation[0, 1] ** self.indexed
        return self.kept * self.scale * self._index(t) * paid


class ParBond:
    def __init__(self, amount, path, t, term):
        self.path, self.end, self.kept = path, t + term, amount
        annuity = sum(price(path, t, each) for each in range(1, term + 1))
        self.coupon = (1 - price(path, t, term)) / annuity

    def market(self, t):
        left = self.end - t
        coupons = sum(self.coupon * price(self.path, t, each) for each in range(1, left + 1))
        return self.kept * (coupons + price(self.path, t, left)) if left > 0 else 0.0

    def book(self, t):
        return self.kept * (t < self.end)

    def pays(self, t, cash_rate):
        return self.kept * (self.coupon * (t <= self.end) + (t == self.end))


@dataclass
class Holding:
    share: float  # of its class's market value, which trades keep
    market: float
    book: float


class IndexedClass:
    """Equity or property."""

    def __init__(self, assets, engine_class, index, currency):
        rows = assets.engine_class == engine_class
        values, total = assets.market_value[rows], assets.market_value[rows].sum()
        costs = assets.book_value[rows]
        self.holdings = [Holding(v / total, v, cost) for v, cost in zip(values, costs, strict=True)]
        self.holdings = self.holdings or [Holding(1.0, 0.0, 0.0)]
        self.income_yield = values @ assets.income_yield[rows] / (total or 1)
        self.foreign = values @ assets.foreign[rows] / (total or 1)
        self.index, self.currency = index, currency

    def market(self):
        return sum(each.market for each in self.holdings)

    def book(self):
        return sum(each.book for each in self.holdings)

    def gain(self):
        return max(self.market() - self.book(), 0.0)

    def earn(self, t, income_factor=1.0):
        growth = self.index[0, t] / self.index[0, t - 1]
        if self.currency is not None:
            growth *= 1 + self.foreign * (self.currency[0, t] / self.currency[0, t - 1] - 1)
        paid_out = self.income_yield * income_factor
        income = self.market() * growth * paid_out
        for each in self.holdings:
            each.market *= growth * (1 - paid_out)
        return income

    def sell(self, share):
        gain = share * (self.market() - self.book())
        for each in self.holdings:
            each.market, each.book = each.market * (1 - share), each.book * (1 - share)
        return gain

    def trade_to(self, target):
        """The gain realised."""
        gain = self.sell(1 - target / self.market()) if target < self.market() else 0.0
        bought = target - self.market()
        for each in self.holdings:
            each.market += bought * each.share
            each.book += bought * each.share
        return gain

    def realise(self, share):
        """Sell and buy back, if the class shows a gain."""
        held = self.market()
        return self.sell(share) + self.trade_to(held) if self.gain() else 0.0

    def depreciation(self, threshold):
        losses = [(each.book - each.market, each.book) for each in self.holdings]
        return math.fsum(loss for loss, book in losses if loss > threshold * book)


def opening_assets(assets, path):
    """Bonds, equity, property and cash."""
    bonds = [OpeningBond(assets, row, path) for row in (assets.engine_class == BONDS).nonzero()[0]]
    equity = IndexedClass(assets, EQUITY, path.equity, path.currency)
    buildings = IndexedClass(assets, PROPERTY, path.property, path.currency)
    return bonds, equity, buildings, assets.market_value[assets.engine_class == CASH].sum()
