"""The Best Estimate, its sensitivities, and the projection behind it."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from eurofund.reports import charts
from eurofund.reports.formats import euros, number, percent, share_of
from eurofund.reports.page import Headline, Page
from eurofund.reports.results import Results
from eurofund.scenarios.estimates import half_width

_AMOUNT, _CHANGE = number(), number(signed=True)
_FEWEST_BATCHES = 4  # below this, an interval is too wide to draw


def headline(results: Results) -> list[Headline]:
    figures = results.read("metrics/valuation")
    estimate, interval = figures["best_estimate"], figures["best_estimate_ci95"]

    def part(label: str, key: str) -> Headline:
        return Headline(
            label, euros(figures[key]), f"{share_of(figures[key], estimate)} of the estimate"
        )

    return [
        Headline(
            "Best Estimate",
            euros(estimate),
            f"± {euros(interval)} ({share_of(interval, estimate)}) at 95%",
        ),
        part("Discretionary benefits", "discretionary"),
        part("Time value of options", "tvog"),
    ]


def add_best_estimate(page: Page, results: Results) -> None:
    figures, by_product = results.read("metrics/valuation"), results.read("valuation/by_product")
    page.section("Best Estimate")
    page.text(
        f"{results.read('inputs/summary')['count']:,.0f} policies, projected as "
        f"{figures['lines']:,} lines. Of assets worth {euros(figures['assets'])}, unit-linked "
        f"included, shareholders get {euros(figures['shareholder_value'])} and tax takes "
        f"{euros(figures['tax_value'])}."
    )
    page.table(
        pd.concat([by_product, pd.DataFrame([figures | {"product": "Total"}])]),
        {
            "product": "Product",
            "best_estimate": ("Best Estimate", _AMOUNT),
            "best_estimate_ci95": ("± at 95%", _AMOUNT),
            "guaranteed": ("Guaranteed", _AMOUNT),
            "discretionary": ("Discretionary", _AMOUNT),
            "deterministic": ("Central scenario", _AMOUNT),
            "tvog": ("Time value", _AMOUNT),
        },
        total=True,
    )
    _add_studies(page, results, figures["best_estimate"] or np.nan)


def _add_studies(page: Page, results: Results, estimate: float) -> None:
    if len(split := results.read("valuation/time_value")):
        page.subsection("Time value by risk factor")
        page.text("One market is random at a time. The interaction is what they add together.")
        page.table(
            split.assign(factor=split["factor"].str.capitalize(), share=split["tvog"] / estimate),
            {
                "factor": "Factor",
                "tvog": ("Time value", _AMOUNT),
                "tvog_ci95": ("± at 95%", _AMOUNT),
                "share": ("Of the estimate", percent()),
            },
            total=True,
        )
    if len(cases := results.read("valuation/sensitivities")):
        page.subsection("Sensitivities")
        page.table(
            cases.assign(
                share=cases["change"] / estimate, net=cases["assets_change"] - cases["change"]
            ),
            {
                "case": "Case",
                "change": ("Best Estimate", _CHANGE),
                "change_ci95": ("± at 95%", _AMOUNT),
                "share": ("Of the estimate", percent(signed=True)),
                "assets_change": ("Assets", _CHANGE),
                "net": ("Assets less estimate", _CHANGE),
            },
        )
    if len(modes := results.read("valuation/modes")):
        page.subsection("Simpler modes against the full run")
        page.table(
            modes.assign(share=modes["error"] / estimate),
            {
                "mode": "Mode",
                "best_estimate": ("Best Estimate", _AMOUNT),
                "error": ("Error", _CHANGE),
                "error_ci95": ("± at 95%", _AMOUNT),
                "share": ("Of the estimate", percent(4, signed=True)),
            },
        )


def _draw_flows(axes: Axes, flows: pd.DataFrame) -> None:
    stacked = {
        "Surrenders": flows["surrenders"],
        "Deaths": flows["deaths"],
        "Maturities and annuities": flows["maturities"] + flows["annuities"],
        "Social levies": flows["social_levies"],
        "Expenses": flows["costs"] + flows["commissions"] + flows["c3s"],
        "Final payments": flows["final_payments"],
    }
    bottom = np.zeros(len(flows))
    for label, amounts in stacked.items():
        axes.bar(flows.index, amounts, bottom=bottom, label=label)
        bottom += amounts.to_numpy()
    axes.bar(flows.index, flows["premiums"], label="Premiums")
    axes.set(title="Mean cash flows", xlabel="Year")
    charts.in_millions(axes.yaxis)
    axes.legend()


def _draw_convergence(axes: Axes, values: pd.DataFrame) -> None:
    """Only after whole batches: part of a Sobol sequence, or of a pair, would mislead."""
    batch = values["batch"].to_numpy()
    ends = np.append(np.flatnonzero(np.diff(batch)) + 1, len(batch))
    ends = ends[min(_FEWEST_BATCHES, len(ends)) - 1 :]
    ends = np.unique(ends[np.linspace(0, len(ends) - 1, 40).astype(int)])
    for column, label in (("best_estimate", "Plain mean"), ("best_estimate_corrected", "Estimate")):
        series = values[column].to_numpy()
        means = np.array([series[:end].mean() for end in ends])
        widths = np.array([half_width(series[:end], batch[:end]) for end in ends])
        axes.plot(ends, means, label=label, marker=".")
        axes.fill_between(ends, means - widths, means + widths, alpha=0.2, lw=0)
    axes.set(title="Convergence, with 95% intervals", xlabel="Scenarios")
    charts.in_millions(axes.yaxis)
    axes.legend()


def add_projection(page: Page, results: Results) -> None:
    page.section("Projection")
    flows = results.read("valuation/cash_flows").drop(columns="product").groupby("year").sum()
    figure, (left, right) = charts.panels(2, height=3.3)
    _draw_flows(left, flows)
    reserves = {"Euro": "euro", "Unit-linked": "unit_linked", "Annuities": "annuity"}
    closing = [flows[f"closing_{name}_reserves"] for name in reserves.values()]
    right.stackplot(flows.index, closing, labels=list(reserves))
    right.set(title="Mean reserves", xlabel="Year")
    charts.in_millions(right.yaxis)
    right.legend()
    page.chart(figure, "Means over the scenarios, not discounted. closing.xlsx has every year.")

    figure, (left, right) = charts.panels(2)
    charts.fan(left, results.read("valuation/credited_rates"), "Credited rate, net of loadings")
    charts.as_percent(left.yaxis)
    left.legend()
    _draw_convergence(right, results.read("valuation/present_values"))
    page.chart(figure, "The rate that savers get, and the estimate as scenarios are added.")
