"""The fund just after a move in the markets. Unit-linked assets move too."""

import numpy as np

from eurofund.alm.fund import Fund
from eurofund.market.curve import Curve
from eurofund.portfolio.assets import BONDS, EQUITY, Assets


def revalued(fund: Fund, change: np.ndarray | float, unit_linked_change: float) -> Fund:
    """With each holding's market value, and the price of units, changed by these shares."""
    assets = fund.assets.revalued(fund.assets.market_value * (1 + change))
    book = (
        fund.book.with_unit_linked_scaled(1 + unit_linked_change)
        if unit_linked_change
        else fund.book
    )
    return fund.replace(assets=assets, book=book)


def with_index_moved(fund: Fund, engine_class: int, change: float) -> Fund:
    """After equity or property has moved by a share `change`."""
    mix = fund.settings.unit_linked
    held = mix.equity if engine_class == EQUITY else mix.property
    return revalued(fund, change * (fund.assets.engine_class == engine_class), change * held)


def discounted_flows(assets: Assets, curve: Curve, breakeven: Curve) -> np.ndarray:
    """[holding, year]: risk-free values of the flows. A floating nominal is worth its amount."""
    years = np.arange(assets.flows.shape[1])
    inflation = np.where(assets.indexed[:, None], 1 / breakeven.discount(years), 1.0)
    return assets.flows * curve.discount(years) * inflation + assets.floating


def on_curve(fund: Fund, before: Curve, after: Curve, breakeven: Curve) -> Fund:
    """After the risk-free curve has moved. Each bond keeps its ratio to its risk-free value."""
    old, new = (discounted_flows(fund.assets, c, breakeven).sum(axis=1) for c in (before, after))
    bond = (fund.assets.engine_class == BONDS) & (old > 0)
    change = np.divide(new, old, out=np.ones(len(old)), where=bond) - 1
    mix = fund.settings.unit_linked
    on_units = after.discount(mix.bond_duration) / before.discount(mix.bond_duration) - 1
    return revalued(fund, change, float(mix.bonds * on_units))
