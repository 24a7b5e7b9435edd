"""The quantitative reporting templates, with the codes of EIOPA's data model 2.8.2."""

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from eurofund.alm.fund import Fund
from eurofund.parameters.solvency import SolvencySettings
from eurofund.portfolio.book import Origin
from eurofund.solvency.assessment import Solvency
from eurofund.solvency.capital import mcr_corridor
from eurofund.solvency.own_funds import Tiers
from eurofund.solvency.regimes import Batch
from eurofund.solvency.revaluation import BASE

Row = tuple[str, str, dict[str, float]]  # its code, its label, and its amounts by column code

_ASSET_ROWS = {
    "property": "R0080",
    "strategic_equity": "R0090",
    **dict.fromkeys(("equity", "long_term_equity"), "R0110"),
    **dict.fromkeys(("equity_type2", "infrastructure", "infrastructure_corporate"), "R0120"),
    "government_bond": "R0140",
    **dict.fromkeys(("corporate_bond", "covered_bond"), "R0150"),
    "cash": "R0410",
}


def _in_column(column: str, rows: Iterable[tuple[str, str, float]]) -> Iterator[Row]:
    return ((code, label, {column: amount}) for code, label, amount in rows)


def _by_business(position: Solvency) -> tuple[np.ndarray, np.ndarray]:
    """Best Estimates and risk margins: with-profit, then unit-linked. The margin is pro rata."""
    estimates = np.array([position.best_estimate - position.unit_linked, position.unit_linked])
    weights = np.maximum(estimates, 0) if estimates.max() > 0 else np.array([1.0, 0.0])
    return estimates, position.risk_margin * weights / weights.sum()


def _balance_sheet(fund: Fund, position: Solvency) -> Iterator[Row]:
    holdings, sheet = fund.assets.holdings, fund.balance_sheet
    codes = holdings["class"].map(_ASSET_ROWS).mask(holdings["parent"].notna(), "R0180")

    def held(*rows: str) -> float:
        return float(fund.assets.market_value @ codes.isin(rows).to_numpy())

    estimates, margins = _by_business(position)
    provisions, debt = estimates + margins, sheet.subordinated_debt + sheet.subordinated_debt_tier1
    tax_asset, tax_liability = max(-position.deferred_tax, 0), max(position.deferred_tax, 0)
    investments = held("R0080", "R0090", "R0110", "R0120", "R0140", "R0150", "R0180")
    units = fund.book.by_line(Origin.UNIT_LINKED_RESERVE).sum()
    assets = tax_asset + investments + units + held("R0410") + sheet.other_assets
    liabilities = provisions.sum() + tax_liability + debt + sheet.other_liabilities
    return _in_column(
        "C0010",
        [
            ("R0040", "Deferred tax assets", tax_asset),
            ("R0070", "Investments, other than unit-linked", investments),
            ("R0080", "  Property", held("R0080")),
            ("R0090", "  Participations", held("R0090")),
            ("R0100", "  Equities", held("R0110", "R0120")),
            ("R0110", "    Listed", held("R0110")),
            ("R0120", "    Unlisted", held("R0120")),
            ("R0130", "  Bonds", held("R0140", "R0150")),
            ("R0140", "    Government", held("R0140")),
            ("R0150", "    Corporate", held("R0150")),
            ("R0180", "  Investment funds", held("R0180")),
            ("R0220", "Assets held for unit-linked contracts", units),
            ("R0410", "Cash", held("R0410")),
            ("R0420", "Other assets", sheet.other_assets),
            ("R0500", "Total assets", assets),
            ("R0600", "Life technical provisions, other than unit-linked", provisions[0]),
            ("R0650", "  Other than health", provisions[0]),
            ("R0670", "    Best Estimate", estimates[0]),
            ("R0680", "    Risk margin", margins[0]),
            ("R0690", "Unit-linked technical provisions", provisions[1]),
            ("R0710", "  Best Estimate", estimates[1]),
            ("R0720", "  Risk margin", margins[1]),
            ("R0780", "Deferred tax liabilities", tax_liability),
            ("R0850", "Subordinated liabilities", debt),
            ("R0870", "  In basic own funds", debt),
            ("R0880", "Other liabilities", sheet.other_liabilities),
            ("R0900", "Total liabilities", liabilities),
            ("R1000", "Excess of assets over liabilities", assets - liabilities),
        ],
    )


def _provisions(
    fund: Fund, position: Solvency, unadjusted: Solvency, batch: Batch
) -> Iterator[Row]:
    def split(amounts: np.ndarray) -> dict[str, float]:
        return {"C0020": amounts[0], "C0030": amounts[1], "C0150": amounts.sum()}

    book, base = fund.book, batch.own.values[BASE]
    products = book.products.iloc[book.lines["product_row"]]
    penalised = book.lines["seniority"].to_numpy() < products["penalty_years"].to_numpy()
    kept = 1 - products["surrender_penalty"].to_numpy() * penalised
    reserves = np.array(
        [book.by_line(Origin.EURO_RESERVE), book.by_line(Origin.UNIT_LINKED_RESERVE)]
    )
    estimates, margins = _by_business(position)
    adjusted = position.best_estimate != unadjusted.best_estimate
    yield "R0030", "Gross Best Estimate", split(estimates)
    yield "R0080", "Reinsurance recoverables", split(np.zeros(2))
    yield "R0090", "Best Estimate less recoverables", split(estimates)
    yield "R0100", "Risk margin", split(margins)
    yield "R0200", "Total technical provisions", split(estimates + margins)
    yield "R0210", "Technical provisions less recoverables", split(estimates + margins)
    expenses, premiums = base["expenses"][0], base["premiums"][0]
    guaranteed = position.best_estimate - position.discretionary - expenses + premiums
    yield from _in_column(
        "C0150",
        [
            ("R0240", "Future guaranteed benefits", guaranteed),
            ("R0250", "Future discretionary benefits", position.discretionary),
            ("R0260", "Future expenses", expenses),
            ("R0270", "Future premiums", premiums),
        ],
    )
    yield "R0300", "Surrender value", split(reserves @ kept)
    yield "R0330", "Best Estimate under the volatility adjustment", split(estimates * adjusted)
    without = np.sum(_by_business(unadjusted), axis=0)
    yield "R0340", "Technical provisions without it", split(without)
    yield "R0370", "Expected profit in future premiums", {"C0150": batch.profit_in_premiums}


def _own_funds(fund: Fund, position: Solvency, batch: Batch) -> Iterator[Row]:
    def tiers(*amounts: float) -> dict[str, float]:
        by_tier = dict(zip(("C0020", "C0030", "C0040", "C0050"), amounts, strict=False))
        return {"C0010": sum(amounts)} | by_tier

    sheet, funds = fund.balance_sheet, position.available
    shown_apart = sheet.share_capital + position.surplus_funds + funds.tier3
    reserve = position.excess_of_assets - sheet.foreseeable_dividends - shown_apart
    yield "R0010", "Ordinary share capital", tiers(sheet.share_capital)
    yield "R0070", "Surplus funds", tiers(position.surplus_funds)
    yield "R0130", "Reconciliation reserve", tiers(reserve)
    yield "R0140", "Subordinated liabilities", tiers(*Tiers(0, funds.restricted, funds.tier2, 0))
    yield "R0160", "Net deferred tax assets", tiers(*Tiers(0, 0, 0, funds.tier3))
    yield "R0290", "Total basic own funds", tiers(*funds)
    yield "R0500", "Available to meet the SCR", tiers(*funds)
    yield "R0510", "Available to meet the MCR", tiers(*funds[:3])
    yield "R0540", "Eligible to meet the SCR", tiers(*position.eligible)
    yield "R0550", "Eligible to meet the MCR", tiers(*position.eligible_for_mcr[:3])
    yield from _in_column(
        "C0010",
        [
            ("R0580", "SCR", position.scr),
            ("R0600", "MCR", position.mcr),
            ("R0620", "Eligible own funds over the SCR (ratio)", position.ratio),
            ("R0640", "Eligible own funds over the MCR (ratio)", position.mcr_ratio),
        ],
    )
    yield from _in_column(
        "C0060",
        [
            ("R0700", "Excess of assets over liabilities", position.excess_of_assets),
            ("R0720", "Foreseeable dividends", sheet.foreseeable_dividends),
            ("R0730", "Other basic own fund items", shown_apart),
            ("R0760", "Reconciliation reserve", reserve),
            ("R0770", "Expected profit in future premiums, life", batch.profit_in_premiums),
            ("R0790", "Expected profit in future premiums, total", batch.profit_in_premiums),
        ],
    )


def _scr(fund: Fund, position: Solvency, settings: SolvencySettings) -> Iterator[Row]:
    sign = 1 if settings.conventions.negative_adjustments else -1
    trees = {"C0030": position.charges.net, "C0040": position.charges.gross}
    modules = (("R0010", "market"), ("R0020", "default"), ("R0030", "life"))
    for code, name in modules:
        label = {"default": "Counterparty default"}.get(name, name.capitalize()) + " risk"
        yield code, label, {column: tree[name] for column, tree in trees.items()}
    saved = {k: tree["bscr"] - sum(tree[name] for _, name in modules) for k, tree in trees.items()}
    yield "R0060", "Diversification", {column: sign * amount for column, amount in saved.items()}
    yield "R0100", "Basic SCR", {column: tree["bscr"] for column, tree in trees.items()}
    relief = position.adjustment_tax
    reversed_liabilities = max(relief, -max(position.deferred_tax, 0))
    yield from _in_column(
        "C0100",
        [
            ("R0130", "Operational risk", position.operational),
            ("R0140", "Loss absorbed by technical provisions", sign * position.adjustment_tp),
            ("R0150", "Loss absorbed by deferred taxes", sign * relief),
            ("R0200", "SCR before any add-on", position.scr),
            ("R0220", "SCR", position.scr),
            ("R0460", "Net future discretionary benefits", position.discretionary),
        ],
    )
    yield from _in_column(
        "C0130",
        [
            ("R0640", "Loss absorbed by deferred taxes, in all", sign * relief),
            ("R0650", "  By reversing liabilities", sign * reversed_liabilities),
            ("R0660", "  By future profits", sign * (relief - reversed_liabilities)),
            ("R0690", "At most", sign * fund.settings.tax_rate * (relief - position.scr)),
        ],
    )


def _mcr(position: Solvency, batch: Batch, settings: SolvencySettings) -> Iterator[Row]:
    guaranteed = position.best_estimate - position.unit_linked - position.discretionary
    floor, cap = mcr_corridor(position.scr)
    yield "R0200", "Linear result for life", {"C0040": position.linear_mcr}
    yield from _in_column(
        "C0050",
        [
            ("R0210", "With-profit: guaranteed benefits", max(guaranteed, 0)),
            ("R0220", "With-profit: discretionary benefits", max(position.discretionary, 0)),
            ("R0230", "Unit-linked", max(position.unit_linked, 0)),
            ("R0240", "Other life obligations", 0),
        ],
    )
    yield "R0250", "Capital at risk", {"C0060": batch.own.capital_at_risk}
    yield from _in_column(
        "C0070",
        [
            ("R0300", "Linear MCR", position.linear_mcr),
            ("R0310", "SCR", position.scr),
            ("R0320", "Cap", cap),
            ("R0330", "Floor", floor),
            ("R0340", "Combined MCR", min(max(position.linear_mcr, floor), cap)),
            ("R0350", "Absolute floor", settings.absolute_mcr),
            ("R0400", "MCR", position.mcr),
        ],
    )


def templates(
    fund: Fund, position: Solvency, unadjusted: Solvency, batch: Batch, settings: SolvencySettings
) -> pd.DataFrame:
    """One row per cell: `template`, `row`, `label`, `column` and `amount`."""
    by_name = {
        "S.02.01": _balance_sheet(fund, position),
        "S.12.01": _provisions(fund, position, unadjusted, batch),
        "S.23.01": _own_funds(fund, position, batch),
        "S.25.01": _scr(fund, position, settings),
        "S.28.01": _mcr(position, batch, settings),
    }
    cells = [
        (name, code, label, column, amount + 0.0)
        for name, rows in by_name.items()
        for code, label, amounts in rows
        for column, amount in amounts.items()
        if not np.isnan(amount)  # a ratio over no requirement
    ]
    return pd.DataFrame(cells, columns=["template", "row", "label", "column", "amount"])
