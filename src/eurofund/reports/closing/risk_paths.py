"""The stochastic methods' distributions, and the error of their single financial scenario."""

import numpy as np
from matplotlib.axes import Axes
from scipy.stats import gaussian_kde

from eurofund.reports import charts
from eurofund.reports.formats import number, percent
from eurofund.reports.page import Page
from eurofund.reports.results import Results

METHODS = {
    "cost_of_capital": "Cost of capital",
    "shocks": "Scaled shocks",
    "binomial": "Binomial exits",
    "lee_carter": "With Lee-Carter surfaces",
    "gaussian_process": "With Gaussian-process surfaces",
    "with_level_uncertainty": "With uncertain levels",
}
_WAYS = {"closest_value": "Closest value", "closest_flows": "Closest flows", "mean": "Mean"}
_DROPS = 600  # paths drawn as points
_GOLDEN = 0.6180339887  # its multiples scatter the points evenly


def _raincloud(axes: Axes, values: np.ndarray, at: float, colour: str) -> None:
    """A density above, a box, and the paths below."""
    if values.std():
        grid = np.linspace(values.min(), values.max(), 200)
        density = gaussian_kde(values)(grid)
        axes.fill_between(
            grid, at, at + 0.45 * density / density.max(), color=colour, alpha=0.5, lw=0
        )
    drops = values[:_DROPS]
    heights = at - 0.2 - 0.2 * (np.arange(len(drops)) * _GOLDEN % 1)
    axes.scatter(drops, heights, s=2, color=colour, alpha=0.5, lw=0, rasterized=True)
    axes.boxplot(
        values,
        positions=[at - 0.1],
        widths=0.1,
        whis=(2.5, 97.5),
        orientation="horizontal",
        showfliers=False,
        manage_ticks=False,
        medianprops={"color": "black"},
    )


def add_distributions(page: Page, results: Results) -> None:
    paths, methods = (results.read(f"risk_adjustment/{name}") for name in ("paths", "methods"))
    amounts = methods.set_index(["method", "measure"])["amount"]
    figure, (axes,) = charts.panels(height=0.7 + 0.95 * paths.shape[1])
    marks = {
        "value_at_risk": ("v", "Value at risk (VaR)"),
        "tail_value_at_risk": ("D", "Tail value at risk (TVaR)"),
    }
    for row, name in enumerate(paths.columns):
        _raincloud(axes, paths[name].to_numpy(), -row, charts.COLOURS[row])
    rows = -np.arange(paths.shape[1])
    for measure, (marker, label) in marks.items():
        axes.plot(
            [amounts[name, measure] for name in paths], rows + 0.05, f"k{marker}", ms=5, label=label
        )
    axes.set_yticks(rows, [METHODS[name] for name in paths.columns])
    axes.set(title="Present value less its mean")
    charts.in_millions(axes.xaxis)
    axes.legend(loc="upper right")
    page.chart(
        figure,
        f"{len(paths):,} paths of the non-financial risks. Boxes hold 50%, and whiskers 95%.",
    )


def add_shortcut(page: Page, results: Results) -> None:
    summary, nested, flows, amounts = (
        results.read(f"risk_adjustment/{name}")
        for name in ("summary", "nested", "flows", "equivalents")
    )
    way, count = summary["equivalent_scenario"], summary["nested_paths"]
    page.subsection("One financial scenario against all")
    page.text(
        f"The stochastic methods use one financial scenario, “{_WAYS[way]}”. "
        + (
            f"To measure that shortcut, {count} paths of “{METHODS[summary['reference']]}” were "
            f"valued on all {summary['scenarios']:,} scenarios: {count * summary['scenarios']:,} "
            "projections. The error is that of the standard deviation on those paths, and the "
            "nested figure is the shortcut's, corrected for it."
            if count
            else "Its error is not measured, as risk_adjustment.nested_paths is 0."
        )
    )
    if summary["warning"]:
        page.warning(summary["warning"])
    amounts = amounts[amounts["measure"] == summary["measure"]]
    wide = amounts.pivot(index="way", columns="method", values="amount").loc[list(_WAYS)]
    rows = wide.reset_index().merge(nested, on="way", how="left")
    numbers = summary["scenario_numbers"]
    labels = [
        label + f" (no. {numbers[name]})" * bool(numbers[name]) for name, label in _WAYS.items()
    ]
    columns: dict = {"way": "Scenario"} | {m: (METHODS[m], number()) for m in METHODS if m in wide}
    errors = {
        "nested": ("Nested", number()),
        "error": ("Error", percent(0, signed=True)),
        "error_ci95": ("± at 95%", percent(0)),
        "correlation": ("Correlation", number(2)),
    }
    page.table(rows.assign(way=labels), columns | (errors if count else {}))
    figure, (axes,) = charts.panels(height=2.6)
    axes.plot(flows["year"], flows["all_scenarios"], "k", lw=2.2, label="All scenarios")
    for name, label in _WAYS.items():
        axes.plot(flows["year"], flows[name], lw=1.1, label=label)
    axes.set(title="Discounted net outflows", xlabel="Year")
    charts.in_millions(axes.yaxis)
    axes.legend(ncols=4)
    page.chart(figure, "The mean over all scenarios, and each equivalent scenario.")
