"""What the scenarios mean for one fund, year by year, laid out in lanes."""

from dataclasses import dataclass

import numpy as np

from eurofund.alm.fund import Fund
from eurofund.alm.kernel.records import LANES, MARKET
from eurofund.alm.layout.arrays import aligned_zeros
from eurofund.alm.layout.bonds import Bonds, Ladder, expected_bonds, ladders
from eurofund.parameters.fund import MarketRate
from eurofund.portfolio.assets import EQUITY, PROPERTY
from eurofund.scenarios.table import ScenarioTable


@dataclass(frozen=True)
class Exposures:
    """How the fund's assets follow the scenarios."""

    bonds: Bonds
    ladders: list[Ladder]
    foreign_shares: np.ndarray  # by class
    purchase_spread: float  # new bonds have the opening mix of issuers
    government_share: float


def exposures(fund: Fund, table: ScenarioTable, real_world: bool) -> Exposures:
    assets = fund.assets
    bonds = expected_bonds(assets, table, real_world)
    values = assets.market_value[bonds.rows]
    # By duration, since the spread of a bond that is about to mature means little.
    durations = (bonds.flows + bonds.floating) @ np.arange(bonds.flows.shape[1])
    by_class = np.maximum(assets.by_class(assets.market_value), 1e-300)
    return Exposures(
        bonds=bonds,
        ladders=ladders(bonds, table),
        foreign_shares=assets.by_class(assets.market_value * assets.foreign) / by_class,
        purchase_spread=float(durations @ bonds.spreads / max(durations.sum(), 1e-300)),
        government_share=float(values @ bonds.government / values.sum()) if values.sum() else 1.0,
    )


def market_rates(rule: MarketRate, table: ScenarioTable) -> np.ndarray:
    """[scenario, year]: the rate that savers could get elsewhere."""
    return rule.share * table.rate(rule.maturity) + rule.spread


def spread_change(table: ScenarioTable, government_share: float) -> np.ndarray | None:
    """[scenario, year], for a mix of issuers; None where spreads do not move."""
    if table.government_spread is None and table.corporate_spread is None:
        return None
    mix = (
        (government_share, table.government_spread),
        (1 - government_share, table.corporate_spread),
    )
    return np.asarray(sum(share * change for share, change in mix if change is not None))


def purchase_prices(held: Exposures, table: ScenarioTable, maturity: int) -> np.ndarray:
    """[scenario, year, maturity - 1]: prices of the flows of the bonds that the fund buys."""
    if maturity <= table.longest_rate():
        prices = table.zc[:, :, :maturity]
    else:
        prices = np.stack([table.price(term + 1) for term in range(maturity)], axis=2)
    change = spread_change(table, held.government_share)
    if change is None and not held.purchase_spread:
        return prices
    spread = held.purchase_spread + (0.0 if change is None else change[:, :, None])
    return prices * np.exp(-spread * np.arange(1, maturity + 1))


def _opening_bonds(
    fund: Fund, held: Exposures, table: ScenarioTable, cash_rate: np.ndarray
) -> dict:
    paid, book, value = np.zeros((3, *table.deflator.T.shape)).transpose(0, 2, 1)
    for ladder in held.ladders:
        index = table.inflation if ladder.indexed else np.ones((1, 1))
        if ladder.foreign and table.currency is not None:
            index = index * table.currency
        last = int(np.flatnonzero(ladder.weights.any(axis=1)).max(initial=-1)) + 1
        prices = table.zc[:, :last, : ladder.weights.shape[1]]
        change = spread_change(table, float(ladder.government))
        if change is not None:
            prices = prices * np.exp(-change[:, :last, None] * np.arange(1, prices.shape[2] + 1))
        worth = np.asfortranarray(np.broadcast_to(ladder.floating_values, value.shape)).copy("F")
        worth[:, :last] += np.einsum("sym,ym->sy", prices, ladder.weights[:last])
        due = np.zeros_like(worth)
        due[:, 1:] = ladder.flows[1:] - np.diff(ladder.outstanding)
        due[:, 1:] += ladder.outstanding[:-1] * cash_rate
        if ladder.indexed:  # what is due at once waits in cash, which is not indexed
            due[:, 1] += (
                ladder.outstanding[0] * (1 + cash_rate[:, 0]) * (1 / table.inflation[:, 1] - 1)
            )
        paid += index * due
        book += index * ladder.book_values
        value += index * worth
    if fund.settings.accounting == "market_value":
        book[:] = 0  # revaluation takes the place of amortisation
    return {
        "bond_flows": paid[:, 1:],
        "bond_amortisation": np.diff(book),
        "bond_value": value[:, 1:],
    }


def _growth(index: np.ndarray) -> np.ndarray:
    return index[:, 1:] / index[:, :-1]


def _unit_growth(fund: Fund, table: ScenarioTable, series: dict[str, np.ndarray]) -> np.ndarray:
    mix, term = fund.settings.unit_linked, fund.settings.unit_linked.bond_duration
    bonds = table.price(term - 1)[:, 1:] / table.price(term)[:, :-1]
    if (change := spread_change(table, mix.government_share)) is not None:
        bonds *= np.exp(term * change[:, :-1] - (term - 1) * change[:, 1:])
    return (
        mix.equity * series["equity_growth"]
        + mix.property * series["property_growth"]
        + mix.bonds * bonds
        + (1 - mix.equity - mix.property - mix.bonds) * (1 + series["cash_rate"])
    )


def _moving_average(rates: np.ndarray, past: tuple[float, ...], years: int) -> np.ndarray:
    """At each year end, over as many of the last `years` year ends as are known."""
    known = np.hstack([np.zeros((len(rates), 1)), np.tile(past, (len(rates), 1)), rates])
    sums = np.cumsum(np.asfortranarray(known), axis=1)
    ends = np.arange(len(past) + 2, sums.shape[1])
    starts = np.maximum(ends - years, 0)
    return (sums[:, ends] - sums[:, starts]) / (ends - starts)


def _series(fund: Fund, held: Exposures, table: ScenarioTable) -> dict[str, np.ndarray | float]:
    cash_growth = 1 / table.price(1)[:, :-1]
    half_year, rates = np.sqrt(cash_growth), market_rates(fund.settings.market_rate, table)
    drift = (1 + fund.extra_cost_inflation) ** (np.arange(table.horizon()) + 0.5)
    series = {
        "opening_deflator": table.deflator[:, :-1],
        "middle_deflator": table.deflator[:, 1:] * half_year,
        "deflator": table.deflator[:, 1:],
        "cash_rate": cash_growth - 1,
        "half_year_rate": half_year - 1,
        "equity_growth": _growth(table.equity),
        "property_growth": _growth(table.property),
        "price_level": np.sqrt(table.inflation[:, :-1] * table.inflation[:, 1:]) * drift,
        "market_rate": rates[:, :-1],
        "average_market_rate": _moving_average(
            rates, fund.past_market_rates, fund.settings.target_rate.years
        ),
    }
    series["unit_growth"] = _unit_growth(fund, table, series)
    for name, share in zip(
        ("equity", "property"), held.foreign_shares[[EQUITY, PROPERTY]], strict=True
    ):
        if share and table.currency is not None:
            series[f"{name}_growth"] *= 1 + share * (_growth(table.currency) - 1)
    dividends = 1.0 if table.dividend is None else table.dividend[:, 1:]
    bonds = _opening_bonds(fund, held, table, series["cash_rate"])
    return series | bonds | {"dividend_factor": dividends}


def in_lanes(values: np.ndarray) -> np.ndarray:
    """[scenario, ...] to [block, ..., lane]. Spare lanes repeat the last scenario."""
    if spare := -len(values) % LANES:
        values = np.concatenate([values, np.repeat(values[-1:], spare, axis=0)])
    by_lane = values.T.reshape(*values.shape[:0:-1], -1, LANES)
    return by_lane.transpose(values.ndim - 1, *range(values.ndim - 2, -1, -1), values.ndim)


def market_blocks(
    fund: Fund, held: Exposures, table: ScenarioTable, cost_factors: np.ndarray | None
) -> tuple[np.ndarray, np.ndarray]:
    """`Block.market` and `Block.prices`, each with the block first."""
    blocks, maturity = -(-len(table) // LANES), fund.settings.reinvestment_maturity
    market = aligned_zeros((blocks, table.horizon()), MARKET)
    series = _series(fund, held, table) | {
        "cost_factor": 1.0 if cost_factors is None else cost_factors
    }
    for name, values in series.items():
        market[name] = in_lanes(values) if isinstance(values, np.ndarray) else values
    prices = aligned_zeros((blocks, table.horizon(), maturity, LANES))
    prices[:] = in_lanes(purchase_prices(held, table, maturity)[:, 1:])
    return market, prices
