"""The evidence that the closing is right, and warnings where it may not be."""

import pandas as pd

from eurofund.reports.formats import euros, share_of
from eurofund.reports.page import Page
from eurofund.reports.provenance import add_checks
from eurofund.reports.results import Results

_LEAK_ERRORS = 4  # standard errors
_ROUNDING = 1e-9  # of the assets


def add_warnings(page: Page, results: Results) -> None:
    """What a reader must know before using the headline figures."""
    figures, tests = results.read("metrics/valuation"), results.read("scenarios/tests")
    if failed := (~tests["passed"]).sum():
        page.warning(f"{failed} of {len(tests)} scenario tests fail: see Scenarios and Checks.")
    allowed = _LEAK_ERRORS * figures["leak_standard_error"] + _ROUNDING * abs(figures["assets"])
    if abs(figures["leak"]) > allowed:
        page.warning(
            f"The leak of {euros(figures['leak'])} is over {_LEAK_ERRORS} standard errors: "
            "the scenarios may not be free of arbitrage."
        )
    if (mode := results.parameters.valuation.mode) != "full":
        page.warning(f"The mode is {mode}, not full. The section Best Estimate gives its error.")
    notices = {text for stamp in results.stamps().values() for text in stamp["notices"]}
    if notices:
        page.text(f"Notices to read under Checks: {len(notices)}.")


def add_section(page: Page, results: Results) -> None:
    figures, gaps = results.read("metrics/valuation"), results.read("valuation/identities")
    page.section("Checks")
    rows = [
        (
            "Assets and gains, less all that leaves the fund: worst scenario",
            f"€{gaps['identity']:.1e}",
        ),
        (
            "Book assets less book liabilities: worst scenario and year",
            f"€{gaps['balance_sheet']:.1e}",
        ),
        ("Leak, before any correction", euros(figures["leak"])),
        ("Leak over the assets", share_of(figures["leak"], figures["assets"], 3)),
        ("Standard error of the leak", euros(figures["leak_standard_error"])),
    ]
    page.table(pd.DataFrame(rows, columns=["Check", "Result"]))
    add_checks(page, results)
