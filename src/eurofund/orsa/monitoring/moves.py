"""Moves in the market since the closing: what they are, their range, and their effect on a fund.

A move is instantaneous, and the policies and holdings are those of the closing (Vedani 2016,
section 2.2.2). Prices move by a share of their value; rates and spreads by an amount.
"""

import datetime as dt
from typing import get_args

import numpy as np
import pandas as pd

from eurofund.alm.fund import Fund
from eurofund.alm.layout.bonds import yield_of
from eurofund.alm.repricing import discounted_flows, revalued
from eurofund.errors import notice
from eurofund.market.curve import Curve
from eurofund.market.history import FEWEST_CHANGES, by_month
from eurofund.parameters.plan import MonitoredFactor, MonitoringFit
from eurofund.portfolio.assets import BONDS, EQUITY, PROPERTY
from eurofund.scenarios.real_world import rate_loadings
from eurofund.scenarios.table import ScenarioTable
from eurofund.tables.problems import source_of

FACTORS: tuple[MonitoredFactor, ...] = get_args(MonitoredFactor)
PRICES = ["equity", "property"]
_RATES = ["rate_1y", "rate_10y", "rate_20y"]
INDICES = [*PRICES, *_RATES, "government_spread", "corporate_spread"]

# Round figures of our own, for a quarter's widest move where the history lacks a series.
_ASSUMED = pd.Series([0.25, 0.08, 0.01, 0.007, 0.003, 0.005, 0.01], FACTORS)
_NARROWEST = 0.1  # of those, on each side of the closing
_STALE_DAYS = 100  # a quarterly index is never older


def _factors(changes: pd.DataFrame) -> pd.DataFrame:
    """From the changes in `INDICES`, those of prices being in logarithms."""
    factors = changes.assign(
        rate_level=changes["rate_10y"],
        rate_slope=changes["rate_10y"] - changes["rate_1y"],
        rate_long_slope=changes["rate_20y"] - changes["rate_10y"],
        **{name: np.expm1(changes[name]) for name in PRICES},
    )
    return factors[list(FACTORS)]


def fitted_ranges(history: pd.DataFrame, settings: MonitoringFit) -> pd.DataFrame:
    """One row per `factor`: its `low` and `high` move, and their `source`."""
    past = _factors(by_month(history).reindex(columns=INDICES).astype(float).diff(settings.months))
    tail, rows = (1 - settings.coverage) / 2, []
    for name in FACTORS:
        seen, widest = past[name].dropna(), min(_ASSUMED[name] * np.sqrt(settings.months / 3), 0.9)
        if name in settings.ranges:
            rows.append((name, *settings.ranges[name], "given"))
        elif len(seen) < FEWEST_CHANGES:
            rows.append((name, -widest, widest, "assumed"))
            notice(
                f"history has too few values for {name}: its monitored range is assumed to be "
                f"±{widest:.3g}. Add history, or set monitoring.fit.ranges.{name}."
            )
        else:
            (low, high), least = seen.quantile([tail, 1 - tail]), _NARROWEST * widest
            rows.append((name, min(low, -least), max(high, least), "history"))
    return pd.DataFrame(rows, columns=["factor", "low", "high", "source"])


def _by_date(table: pd.DataFrame) -> pd.DataFrame:
    return table.set_index("date").sort_index().reindex(columns=INDICES).astype(float)


def _index_change(
    given: pd.Series, past: pd.Series, closing: pd.Timestamp
) -> tuple[pd.Series, list[str]]:
    """At each date after the closing, and what the user must know of it."""
    name, later = str(given.name), given[given.index > closing]
    known = later.dropna()
    if known.empty:
        bent = ", which bends the curve if the other rates move" * (name in _RATES)
        return later.fillna(0.0), [f"{name} is missing, and is held flat{bent}."]
    notes = []
    own, recorded = (each[each.index <= closing].dropna() for each in (given, past))
    before = own if len(own) else recorded
    start = before.iloc[-1] if len(before) else known.iloc[0]
    if before.empty:
        notes.append(
            f"{name} has no value up to the closing, here or in history, so its moves count from "
            f"{known.index[0]:%Y-%m-%d}. Add a row at the valuation date."
        )
    elif (closing - before.index[-1]).days > _STALE_DAYS:
        notes.append(
            f"{name} is compared with its value of {before.index[-1]:%Y-%m-%d}, long before the "
            "closing. Add a row at the valuation date."
        )
    if len(known) < len(later):
        notes.append(
            f"{name} is missing at {len(later) - len(known)} of the {len(later)} dates, where it "
            f"is held flat at its last value. The latest is of {known.index[-1]:%Y-%m-%d}."
        )
    levels = later.ffill().fillna(start)
    return (np.log(levels / start) if name in PRICES else levels - start), notes


def observed_moves(
    indices: pd.DataFrame, history: pd.DataFrame, date: dt.date
) -> tuple[pd.DataFrame, list[str]]:
    """`FACTORS`, indexed by each date after the closing; and the notices given."""
    given, past, closing = _by_date(indices), _by_date(history), pd.Timestamp(date)
    found = {name: _index_change(given[name], past[name], closing) for name in INDICES}
    moves = _factors(pd.DataFrame({name: change for name, (change, _) in found.items()}))
    notes = [note for _, each in found.values() for note in each]
    if moves.empty:
        notes = [f"there is no date to use after the valuation date, {date}. Add later rows."]
    notes = [f"{source_of(indices)}: {note}" for note in notes]
    for note in notes:
        notice(note)
    return moves, notes


def rate_changes(maturities: np.ndarray, level: float, slope: float, long: float) -> np.ndarray:
    """Through the moves at 1, 10 and 20 years. Beyond, they fade as EIOPA's curve makes them."""
    fading, short_end = rate_loadings(maturities)
    long_end = np.clip(maturities / 10 - 1, 0, 1)
    return (level + long * long_end) * fading + slope * short_end * (maturities < 10)


def moved(
    fund: Fund, scenarios: ScenarioTable, basic: Curve, move: np.ndarray
) -> tuple[Fund, ScenarioTable, Curve]:
    """After a move in `FACTORS`. The volatility adjustment and implied volatilities stay."""
    equity, buildings, level, slope, long, government, corporate = move

    def shifted(curve: Curve) -> Curve:
        return curve.shifted(rate_changes(np.arange(1.0, len(curve.spots) + 1), level, slope, long))

    assets, mix, after = fund.assets, fund.settings.unit_linked, shifted(basic)
    flows, flows_after = (discounted_flows(assets, c, scenarios.breakeven) for c in (basic, after))
    own, years = yield_of(flows, assets.market_value), np.arange(flows.shape[1])
    widening = np.where(assets.column("class") == "government_bond", government, corporate)
    old = (flows * np.exp(-own[:, None] * years)).sum(axis=1)
    new = (flows_after * np.exp(-(own + widening)[:, None] * years)).sum(axis=1)
    kind = assets.engine_class
    change = np.divide(new, old, out=np.ones(len(old)), where=(kind == BONDS) & (old > 0)) - 1
    change += equity * (kind == EQUITY) + buildings * (kind == PROPERTY)

    term, share = mix.bond_duration, mix.government_share
    spread = share * government + (1 - share) * corporate
    on_bonds = after.discount(term) / basic.discount(term) * np.exp(-spread * term) - 1
    on_units = float(mix.equity * equity + mix.property * buildings + mix.bonds * on_bonds)
    return revalued(fund, change, on_units), scenarios.rebased(shifted(scenarios.curve)), after
