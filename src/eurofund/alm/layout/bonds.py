"""The opening bonds: what they pay, and their book and market values in the years to come.

In a valuation, each bond's flows are scaled once so that their risk-free value is its market
value: otherwise its spread would leak. In real-world years it pays its contractual flows less
expected defaults, and is valued at its own spread.
"""

from dataclasses import dataclass

import numpy as np

from eurofund.errors import InputError
from eurofund.portfolio.assets import BONDS, Assets
from eurofund.scenarios.table import ScenarioTable

LOSS_GIVEN_DEFAULT = 0.6  # the usual assumption for senior unsecured debt
# Regulation (EU) 2015/35, Art. 199. An unrated issuer is taken as an unrated bank.
DEFAULT_PROBABILITIES = {
    "AAA": 0.00002,
    "AA": 0.0001,
    "A": 0.0005,
    "BBB": 0.0024,
    "BB": 0.012,
    "B": 0.042,
    "CCC": 0.042,
    "unrated": 0.005,
}


@dataclass(frozen=True)
class Bonds:
    """By bond, or by [bond, year]. Indexed flows are in opening prices."""

    rows: np.ndarray  # of the fund's holdings
    indexed: np.ndarray
    foreign: np.ndarray
    government: np.ndarray
    flows: np.ndarray  # as they will be received
    floating: np.ndarray  # likewise; it includes what is due at once, which waits in cash
    book_values: np.ndarray
    losses: np.ndarray  # expected yearly rate of default losses; zero in a valuation
    spreads: np.ndarray  # net of those losses; zero in a valuation


@dataclass(frozen=True)
class Ladder:
    """Bonds that follow the same indices, added up."""

    indexed: bool
    foreign: bool
    government: bool
    flows: np.ndarray  # [year end]
    outstanding: np.ndarray  # [year end]: the floating nominal
    floating_values: np.ndarray  # [year end]
    book_values: np.ndarray  # [year end]
    weights: np.ndarray  # [year end, maturity - 1]: of the table's zero-coupon prices


def yield_of(flows: np.ndarray, prices: np.ndarray) -> np.ndarray:
    """The continuous rate at which flows by [bond, year] are worth `prices`; 0 without either."""
    years = np.arange(flows.shape[1])
    solvable = (prices > 0) & (flows[:, 1:].sum(axis=1) > 0)
    flows, prices, rates = flows[solvable], prices[solvable], np.zeros(solvable.sum())
    for _ in range(100):
        discounted = flows * np.exp(-rates[:, None] * years)
        values = discounted.sum(axis=1)
        steps = np.clip((values - prices) / (discounted @ years), -0.2, 1.0)
        rates += steps
        if not (np.abs(steps) > 1e-9).any():
            break
    result = np.zeros(len(solvable))
    result[solvable] = rates
    return result


def still_due(flows: np.ndarray) -> np.ndarray:
    """By [bond, year]: the sum of later years' flows."""
    later = np.zeros_like(flows)
    later[:, :-1] = np.cumsum(flows[:, :0:-1], axis=1)[:, ::-1]
    return later


def _book_values(
    opening: np.ndarray, flows: np.ndarray, floating: np.ndarray, floats: np.ndarray
) -> np.ndarray:
    """At the purchase yield; a floater's premium or discount is spread in a straight line."""
    years = np.arange(flows.shape[1])
    fixed = (flows + floating) * ~floats[:, None]
    discount = np.exp(np.clip(-yield_of(fixed, opening)[:, None] * years, -600, 600))
    at_yield = still_due(fixed * discount) / discount * (opening > 0)[:, None]
    outstanding = still_due(floating)
    life = np.cumsum(outstanding[:, ::-1], axis=1)[:, ::-1]
    premium = (opening - outstanding[:, 0])[:, None] * life / np.maximum(life[:, :1], 1e-300)
    values = np.where(floats[:, None], outstanding + premium, at_yield)
    values[:, 0] = opening
    return values


def opening_prices(table: ScenarioTable, years: int) -> np.ndarray:
    """Zero-coupon prices from maturity 0, as the table has them, then on the curve's forwards."""
    known = np.concatenate([[1.0], table.zc[:, 0].mean(axis=0)])
    beyond = table.curve.discount(np.arange(len(known) - 1, max(years, len(known))))
    return np.concatenate([known[:-1], known[-1] * beyond / beyond[0]])[:years]


def expected_bonds(assets: Assets, table: ScenarioTable, real_world: bool) -> Bonds:
    rows = np.flatnonzero(assets.engine_class == BONDS)
    width = max(assets.flows.shape[1], table.horizon() + 2)
    flows, floating = np.zeros((2, len(rows), width))
    flows[:, : assets.flows.shape[1]] = assets.flows[rows]
    floating[:, : assets.flows.shape[1]] = assets.floating[rows]
    floats = floating.sum(axis=1) > 0
    floating[:, 1] += flows[:, 0]
    flows[:, 0] = 0
    years, market, indexed = np.arange(width), assets.market_value[rows], assets.indexed[rows]
    inflation = np.where(indexed[:, None], 1 / table.breakeven.discount(years), 1.0)
    risk_free = flows * opening_prices(table, width) * inflation + floating
    worth = risk_free.sum(axis=1)
    if (unpriced := (worth <= 0) & (market > 0)).any():
        name = assets.holdings["asset_id"].iloc[rows[unpriced][0]]
        raise InputError(f"assets: the flows of {name!r} are worth nothing. Check its coupon.")
    losses = spreads = np.zeros(len(rows))
    if real_world:
        ratings = assets.holdings["rating"].to_numpy()[rows]
        losses = LOSS_GIVEN_DEFAULT * np.array([DEFAULT_PROBABILITIES[each] for each in ratings])
        scale = np.exp(-losses[:, None] * years) * (market > 0)[:, None]
        spreads = yield_of(risk_free * scale, market)
    else:
        scale = (market / np.where(worth > 0, worth, 1.0))[:, None]
    flows, floating = flows * scale, floating * scale
    return Bonds(
        rows=rows,
        indexed=indexed,
        foreign=assets.foreign[rows],
        government=(assets.holdings["class"].to_numpy()[rows] == "government_bond") & real_world,
        flows=flows,
        floating=floating,
        book_values=_book_values(assets.book_value[rows], flows, floating, floats),
        losses=losses,
        spreads=spreads,
    )


def _ahead(flows: np.ndarray, spreads: np.ndarray, horizon: int) -> np.ndarray:
    """[year end, term]: all bonds' flows that far ahead, discounted at their spreads."""
    terms = np.arange(flows.shape[1])
    by_date = np.zeros((len(terms) + horizon, len(terms)))
    if spreads.any():
        by_date[: len(terms)] = np.einsum("bd,bt->dt", flows, np.exp(-spreads[:, None] * terms))
    else:
        by_date[: len(terms)] = flows.sum(axis=0)[:, None]
    return by_date[np.arange(horizon + 1)[:, None] + terms, terms][:, 1:]


def _ladder(bonds: Bonds, chosen: np.ndarray, kind: np.ndarray, table: ScenarioTable) -> Ladder:
    horizon, longest = table.horizon(), table.longest_rate()
    weights = _ahead(bonds.flows[chosen], bonds.spreads[chosen], horizon)
    ends = np.arange(horizon + 1)[:, None]
    dates = ends + np.arange(1, weights.shape[1] + 1)
    if kind[0]:
        weights *= table.breakeven.discount(ends) / table.breakeven.discount(dates)
    if (
        weights.shape[1] > longest
    ):  # longer flows are brought to the longest rate on opening forwards
        forwards = table.curve.discount(dates[:, longest:]) / table.curve.discount(ends + longest)
        weights[:, longest - 1] += (weights[:, longest:] * forwards).sum(axis=1)
    floating = bonds.floating[chosen]
    return Ladder(
        indexed=bool(kind[0]),
        foreign=bool(kind[1]),
        government=bool(kind[2]),
        flows=bonds.flows[chosen].sum(axis=0)[: horizon + 1],
        outstanding=still_due(floating).sum(axis=0)[: horizon + 1],
        floating_values=_ahead(floating, bonds.spreads[chosen], horizon).sum(axis=1),
        book_values=bonds.book_values[chosen].sum(axis=0)[: horizon + 1],
        weights=weights[:, :longest],
    )


def ladders(bonds: Bonds, table: ScenarioTable) -> list[Ladder]:
    kinds = np.column_stack([bonds.indexed, bonds.foreign, bonds.government])
    codes = kinds @ [1, 2, 4]
    return [
        _ladder(bonds, codes == codes[at], kinds[at], table)
        for at in np.unique(codes, return_index=True)[1]
    ]
