"""The standard formula's shocks. Each turns a fund and its scenarios into others."""

from collections.abc import Callable

import numpy as np

from eurofund.alm.fund import Fund
from eurofund.alm.repricing import on_curve, revalued
from eurofund.errors import InputError
from eurofund.market.curve import Curve
from eurofund.market.rate_shocks import ShockedCurves
from eurofund.parameters.solvency import SolvencySettings
from eurofund.portfolio.assets import PROPERTY, Assets
from eurofund.scenarios.table import ScenarioTable
from eurofund.solvency import credit, law
from eurofund.tables.asset_schemas import CURRENCIES, RATINGS

Shock = Callable[[Fund, ScenarioTable], tuple[Fund, ScenarioTable]]

CURRENCY = "currency_"  # then its code
_UNIT_LINKED_CURRENCY = "USD"


def _check_known(assets: Assets) -> None:
    """`build_assets` checks the same. A holding made another way must not escape its charge."""
    for column, known in (("rating", RATINGS), ("currency", CURRENCIES)):
        if unknown := set(assets.column(column).tolist()) - set(known):
            raise InputError(
                f"assets: the {column} {unknown.pop()!r} is unknown. Use: {', '.join(known)}."
            )


def _rate_shock(before: Curve, after: Curve, valuation_curve: Curve) -> Shock:
    return lambda fund, table: (
        on_curve(fund, before, after, table.breakeven),
        table.rebased(valuation_curve),
    )


def _fall(holdings: np.ndarray, units: float = 0.0, rates: float = 0.0) -> Shock | None:
    """By these shares of value. None if nothing falls."""
    if not (holdings.any() or units or rates):
        return None
    return lambda fund, table: (
        revalued(fund, -holdings, -units),
        table.rebased(table.curve.shifted(rates)) if rates else table,
    )


def _equity_shocks(
    fund: Fund, settings: SolvencySettings, rules: law.Rules
) -> dict[str, Shock | None]:
    widest = rules.widest_symmetric_adjustment
    adjustment = min(max(settings.symmetric_adjustment, -widest), widest)
    falls = {name: fall + share * adjustment for name, (fall, share) in law.EQUITY_FALLS.items()}
    classes = fund.assets.column("class")
    by_holding = np.array([falls.get(name, 0.0) for name in classes.tolist()])
    second = classes == "equity_type2"
    if settings.conventions.infrastructure_type == 2:
        second |= np.isin(classes, ("infrastructure", "infrastructure_corporate"))
    units, share = fund.settings.unit_linked.equity, settings.unit_linked.type2_share
    return {
        "equity_type1": _fall(by_holding * ~second, units * (1 - share) * falls["equity"]),
        "equity_type2": _fall(by_holding * second, units * share * falls["equity_type2"]),
    }


def market_shocks(
    fund: Fund,
    curves: ShockedCurves,
    breakeven: Curve,
    settings: SolvencySettings,
    rules: law.Rules,
) -> dict[str, Shock]:
    """Those that move this fund, counterparty default included.

    Liabilities are all in euros, so of a currency's rise and fall the fall is the worse.
    """
    assets, mix, conventions = fund.assets, fund.settings.unit_linked, settings.conventions
    _check_known(assets)
    step = credit.credit_steps([settings.unit_linked.rating], conventions)[0]
    unit_bonds = mix.bonds * (1 - mix.government_share)
    shocks = {
        "interest_up": _rate_shock(curves.spot, curves.up, curves.up_with_va),
        "interest_down": _rate_shock(curves.spot, curves.down, curves.down_with_va),
        **_equity_shocks(fund, settings, rules),
        "property": _fall(
            law.PROPERTY_FALL * (assets.engine_class == PROPERTY), law.PROPERTY_FALL * mix.property
        ),
        "spread": _fall(
            credit.spread_falls(assets, curves.spot, breakeven, conventions),
            unit_bonds * float(credit.spread_fall(step, mix.bond_duration)),
            conventions.spread_adjustment,
        ),
        "concentration": _fall(credit.concentration_falls(assets, conventions)),
        "cash": _fall(credit.default_falls(assets, conventions)),
    }
    for code in sorted({_UNIT_LINKED_CURRENCY, *assets.column("currency").tolist()} - {"EUR"}):
        held = assets.column("currency") == code
        units = settings.unit_linked.foreign_share * (code == _UNIT_LINKED_CURRENCY)
        owed = assets.market_value @ held < 0 and not units  # an overdraft: the rise is the worse
        fall = -law.CURRENCY_FALL if owed else law.CURRENCY_FALL
        shocks[CURRENCY + code] = _fall(fall * held, fall * units)
    return {name: shock for name, shock in shocks.items() if shock}


def life_shock(name: str, chosen: np.ndarray, size: float = 1.0) -> Shock:
    """On the lines `chosen`, except for `expense`. `size` scales the standard formula's shock."""

    def scaled(factor: float) -> np.ndarray:
        return np.maximum(1 + (factor - 1) * size * chosen, 0.0)

    def shock(fund: Fund, table: ScenarioTable) -> tuple[Fund, ScenarioTable]:
        if name == "expense":
            inflation = fund.extra_cost_inflation + size * law.EXPENSE_INFLATION
            fund = fund.with_costs_scaled(1 + size * (law.EXPENSE_RISE - 1))
            return fund.replace(extra_cost_inflation=inflation), table
        lines = fund.book.lines
        deaths, lapses = lines["mortality_factor"].to_numpy(), lines["surrender_factor"].to_numpy()
        changes: dict = {
            "mortality": {"mortality_factor": deaths * scaled(law.MORTALITY_RISE)},
            "longevity": {"mortality_factor": deaths * scaled(law.LONGEVITY_FALL)},
            "catastrophe": {"extra_deaths": size * law.CATASTROPHE_DEATHS * chosen},
            "lapse_up": {"surrender_factor": lapses * scaled(law.LAPSE_RISE)},
            "lapse_down": {
                "surrender_factor": lapses * scaled(law.LAPSE_FALL),
                "surrender_change_limit": np.where(chosen, size * law.LARGEST_LAPSE_FALL, 1.0),
            },
            "mass_lapse": {"immediate_surrender": min(size * law.MASS_LAPSE, 1.0) * chosen},
        }[name]
        return fund.replace(book=fund.book.with_lines(**changes)), table

    return shock
