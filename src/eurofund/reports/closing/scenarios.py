"""The scenarios and their validation."""

import pandas as pd
from matplotlib.axes import Axes

from eurofund.reports import charts
from eurofund.reports.formats import number, percent
from eurofund.reports.page import Page
from eurofund.reports.results import Results
from eurofund.scenarios.validation import FALSE_ALARM


def in_use(tests: pd.DataFrame) -> pd.DataFrame:
    """The tests of the table that the fund is valued on."""
    return tests[tests["adjusted"] == tests["adjusted"].any()]


def draw_martingale(axes: Axes, tests: pd.DataFrame, subject: str) -> None:
    rows = tests[(tests["kind"] == "martingale") & (tests["subject"] == subject)]
    band = 1.96 * rows["standard_error"]
    axes.fill_between(rows["year"], 1 - band, 1 + band, color=charts.GREY, alpha=0.2, lw=0)
    axes.plot(rows["year"], rows["observed"])
    axes.set(title=f"Martingale test: {subject}", xlabel="Year")


def add_paths(page: Page, results: Results) -> None:
    quantiles = results.read("scenarios/quantiles")
    for warning in results.read("scenarios/summary")["warnings"]:
        page.warning(warning)
    figure, panels = charts.panels(4, height=2.6)
    for axes, name in zip(
        panels, ("1-year rate", "10-year rate", "equity", "property"), strict=True
    ):
        charts.fan(axes, quantiles[quantiles["series"] == name], name.capitalize())
        if name.endswith("rate"):
            charts.as_percent(axes.yaxis, 1)
    panels[2].legend()
    page.chart(figure, "Risk-neutral paths. Equity and property are total-return indices.")


def add_verdicts(page: Page, tests: pd.DataFrame) -> None:
    page.text(
        f"A test fails if its gap passes a limit, set so that a sound table fails any of the "
        f"{len(in_use(tests)):,} with a chance below {FALSE_ALARM:.1%}."
    )
    kinds = tests["kind"].str.capitalize()
    if tests["adjusted"].any():
        kinds += tests["adjusted"].map({False: ", before adjustment", True: ", after adjustment"})
    tests = tests.assign(used=(tests["observed"] - tests["expected"]).abs() / tests["limit"])
    summary = tests.groupby(kinds, sort=False).agg(
        tests=("passed", "size"), passed=("passed", "sum"), used=("used", "max")
    )
    page.table(
        summary.reset_index(names="kind"),
        {
            "kind": "Kind",
            "tests": ("Tests", number()),
            "passed": ("Passed", number()),
            "used": ("Largest gap over its limit", percent(0)),
        },
    )


def add_scenarios(page: Page, results: Results) -> None:
    page.section("Scenarios")
    tests, source = results.read("scenarios/tests"), results.read("scenarios/summary")["source"]
    origin = f"imported from {source}, so the models above are not used" if source else "generated"
    page.text(f"The table is {origin}. scenarios.html gives its validation in full.")
    add_paths(page, results)
    figure, panels = charts.panels(3, height=2.6)
    for axes, subject in zip(panels, ("deflator", "equity", "property"), strict=True):
        draw_martingale(axes, in_use(tests), subject)
    page.chart(figure, "Mean deflated value over today's price, in the 95% band of plain sampling.")
    add_verdicts(page, tests)
