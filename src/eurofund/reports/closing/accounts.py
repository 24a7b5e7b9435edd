"""The workbook's figures and yearly accounts."""

import pandas as pd

from eurofund.reports.page import Headline
from eurofund.reports.results import Results
from eurofund.reports.workbook import Workbook

_STATEMENTS = {
    "balance_sheet": ("Balance sheet", "Book values at each year end"),
    "income_statement": ("Income statement", "Income is positive, and charges negative"),
    "profit_sharing": ("Profit sharing", "The legal minimum, the levers and the reserve"),
    "flows": ("Flows by product", "Outflows are positive"),
}
_TOTALS = (
    *("Total assets", "Total liabilities", "Financial income", "Result before tax", "Dividend"),
    *("Allotted to policyholders", "Cost of the target rate", "Closing reserve", "Net outflow"),
)


def _by_year(rows: pd.DataFrame) -> pd.DataFrame:
    keys = (
        ["scenario", "product", "item"] if (rows["product"] != "").any() else ["scenario", "item"]
    )
    rows = rows.assign(product=rows["product"].replace("", "(all)"))
    order = rows[keys].drop_duplicates()
    order = order.iloc[pd.factorize(order["scenario"])[0].argsort(kind="stable")]
    wide = rows.pivot(index=keys, columns="year", values="amount").add_prefix("Year ")
    return order.join(wide, on=keys).rename(columns=str.capitalize)


def add_sheets(workbook: Workbook, results: Results, headline: list[Headline]) -> None:
    title = f"Closing of {results.parameters.valuation_date}"
    if results.read("inputs/summary")["made_up"]:
        title += " (made-up data)"
    workbook.sheet("Summary", title, pd.DataFrame(headline).rename(columns=str.capitalize))
    by_product = results.read("valuation/by_product")
    workbook.sheet("Best Estimate", "Present values by product, in euros", by_product)
    for statement, rows in results.read("valuation/accounts").groupby("statement", sort=False):
        name, note = _STATEMENTS[statement]
        workbook.sheet(name, f"{note}. In euros.", _by_year(rows), _TOTALS)
