"""Own funds by tier, and how much of them is eligible (Art. 69 to 82)."""

from typing import NamedTuple

from eurofund.portfolio.balance_sheet import BalanceSheet


class Tiers(NamedTuple):
    unrestricted: float  # tier 1
    restricted: float  # tier 1
    tier2: float
    tier3: float


def available(excess_of_assets: float, tax_asset: float, sheet: BalanceSheet) -> Tiers:
    unrestricted = excess_of_assets - sheet.foreseeable_dividends - tax_asset
    return Tiers(unrestricted, sheet.subordinated_debt_tier1, sheet.subordinated_debt, tax_asset)


def _limited(funds: Tiers, below_tier1: float, tier3: float, excess_to_tier2: bool) -> Tiers:
    restricted = min(funds.restricted, 0.25 * max(funds.unrestricted, 0.0))  # 20% of tier 1
    tier2 = min(funds.tier2 + (funds.restricted - restricted) * excess_to_tier2, below_tier1)
    return Tiers(
        funds.unrestricted, restricted, tier2, min(funds.tier3, tier3, below_tier1 - tier2)
    )


def eligible_for_scr(funds: Tiers, scr: float, excess_to_tier2: bool) -> Tiers:
    return _limited(funds, 0.5 * scr, 0.15 * scr, excess_to_tier2)


def eligible_for_mcr(funds: Tiers, mcr: float, excess_to_tier2: bool) -> Tiers:
    return _limited(funds, 0.2 * mcr, 0.0, excess_to_tier2)


def admitted_surplus_funds(sheet: BalanceSheet, discretionary: float) -> float:
    """As stated, but not the vintage that expires within the year, nor more than is valued."""
    return max(min(sheet.surplus_funds, sum(sheet.profit_sharing_reserve[1:]), discretionary), 0.0)
