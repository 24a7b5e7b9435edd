"""The reserves and other items that the `balance_sheet` input gives."""

import datetime as dt
from dataclasses import dataclass, fields

import numpy as np
import pandas as pd

from eurofund.errors import notice
from eurofund.tables.asset_schemas import BALANCE_SHEET
from eurofund.tables.problems import Problems, source_of
from eurofund.tables.reading import conform

VINTAGES = 8  # years within which the profit-sharing reserve is credited (A132-16)


@dataclass(frozen=True)
class BalanceSheet:
    """In euros. The schema of the `balance_sheet` input describes each item."""

    profit_sharing_reserve: tuple[float, ...] = (0.0,) * VINTAGES  # the first expires in year 1
    earned_premiums: tuple[float, float] = (0.0, 0.0)  # of the last year, and the one before
    capitalisation_reserve: float = 0.0
    depreciation_provision: float = 0.0
    liquidity_risk_provision: float = 0.0
    profit_sharing_debit: float = 0.0
    tax_loss: float = 0.0
    unit_linked_expenses: float = 0.0
    share_capital: float = 0.0
    foreseeable_dividends: float = 0.0
    subordinated_debt_tier1: float = 0.0
    subordinated_debt: float = 0.0
    surplus_funds: float = 0.0
    other_assets: float = 0.0
    other_liabilities: float = 0.0


def _vintages(rows: pd.DataFrame, date: dt.date) -> tuple[float, ...]:
    first_year = (date + dt.timedelta(days=1)).year  # the financial year that year 1 closes
    dated = rows[rows["year"].notna()]
    slot = (dated["year"] + VINTAGES - first_year).to_numpy()
    if (slot < 0).any():
        notice(
            f"{source_of(rows)}: part of the profit-sharing reserve is over {VINTAGES} years old, "
            "and is credited in year 1."
        )
    amounts = np.bincount(slot.clip(0, VINTAGES - 1).astype(int), dated["amount"], VINTAGES)
    if undated := rows["amount"][rows["year"].isna()].sum():
        notice(
            f"{source_of(rows)}: the profit-sharing reserve with no year is spread evenly over "
            f"the last {VINTAGES}."
        )
    return tuple((amounts + undated / VINTAGES).tolist())


def build_balance_sheet(items: pd.DataFrame, valuation_date: dt.date) -> BalanceSheet:
    """From the `balance_sheet` input."""
    items = conform(items, BALANCE_SHEET)
    by_year = ("profit_sharing_reserve", "earned_premiums")
    problems = Problems(items)
    late = f"is after the valuation date, {valuation_date}. Correct one or the other."
    problems.flag(items["year"] > valuation_date.year, "year", late)
    problems.flag(
        ~items["item"].isin(by_year) & items["item"].duplicated(),
        "item",
        "appears twice, and does not go by year. Keep its latest balance alone.",
    )
    problems.raise_any()
    premiums = items[items["item"] == "earned_premiums"].sort_values("year", ascending=False)
    # One year alone stands for both: a missing year is not growth from zero.
    known: list[float] = premiums["amount"].head(2).tolist()
    last, before = (known[0], known[-1]) if known else (0.0, 0.0)
    amounts = items.groupby("item")["amount"].sum()
    plain = [each.name for each in fields(BalanceSheet) if each.name not in by_year]
    return BalanceSheet(
        _vintages(items[items["item"] == "profit_sharing_reserve"], valuation_date),
        (last, before),
        **{name: float(amounts.get(name, 0.0)) for name in plain},
    )
