"""The closing report and its workbook. Each subject has a module."""

from eurofund.reports.closing import (
    accounts,
    checks,
    market,
    risk_adjustment,
    scenarios,
    solvency,
    valuation,
)
from eurofund.reports.page import Headline, Page
from eurofund.reports.provenance import add_provenance, start_page
from eurofund.reports.results import Results
from eurofund.reports.workbook import Workbook


def headline(results: Results) -> list[Headline]:
    parts = (solvency, valuation, risk_adjustment)
    return [figure for part in parts for figure in part.headline(results)]


def closing_page(results: Results) -> Page:
    page = start_page(results, "Closing report", "Amounts are in euros.")
    page.headlines(headline(results))
    solvency.add_warnings(page, results)
    risk_adjustment.add_warnings(page, results)
    checks.add_warnings(page, results)
    solvency.add_section(page, results)
    valuation.add_best_estimate(page, results)
    risk_adjustment.add_section(page, results)
    market.add_curve_and_fit(page, results)
    scenarios.add_scenarios(page, results)
    valuation.add_projection(page, results)
    checks.add_section(page, results)
    add_provenance(page, results)
    return page


def closing_workbook(results: Results) -> Workbook:
    workbook = Workbook()
    accounts.add_sheets(workbook, results, headline(results))
    solvency.add_sheets(workbook, results)
    risk_adjustment.add_sheets(workbook, results)
    return workbook
