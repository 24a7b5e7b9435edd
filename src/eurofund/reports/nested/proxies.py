"""The proxies, the metamodel of their error, and variance reduction."""

import numpy as np

from eurofund.reports import charts
from eurofund.reports.formats import euros, number, percent
from eurofund.reports.nested.names import NAMES, gaps, named, over_scr, tail_size
from eurofund.reports.page import Page
from eurofund.reports.results import Results

_SIGNED = percent(2, signed=True)
_SHOWN = 12  # of the terms
_PLOTTED = 120  # quantiles, closer together in the tails


def _add_quantiles(page: Page, results: Results) -> None:
    scenarios, proxies = results.read("nested/scenarios"), results.read("nested/proxies")
    count = len(scenarios)
    from_end = np.geomspace(1, count / 2, _PLOTTED // 2).astype(int) - 1
    chosen = np.unique([from_end, count - 1 - from_end])
    full = np.sort(scenarios["net_asset_value"])
    figure, panels = charts.panels(3, 2, height=2.8)
    for at, (method, rows) in enumerate(proxies.groupby("method", sort=False)):
        above, below = panels[at], panels[at + 3]
        above.axline((full[0], full[0]), slope=1, color=charts.GREY, lw=0.8)
        for design in rows["design"]:
            proxy = np.sort(scenarios[f"{method}_{design}"])
            above.plot(full[chosen], proxy[chosen], ".", ms=3, label=NAMES[design])
            below.plot(full[chosen], (proxy - full)[chosen], lw=1)
        for axes in (above, below):
            axes.axvline(full[tail_size(results) - 1], color=charts.RED, lw=0.8)
            charts.in_millions(axes.xaxis)
            charts.in_millions(axes.yaxis)
        above.set(title=NAMES[str(method)], xlabel="", ylabel="")
        below.set(xlabel="Full run, € million", ylabel="")
    panels[0].set(ylabel="Proxy, € million")
    panels[3].set(ylabel="Proxy less full run, € million")
    panels[0].legend(title="Fitted on", markerscale=3)
    page.chart(figure, "Quantiles of the value in a year. The red line marks that of the SCR.")


def add_proxies(page: Page, results: Results) -> None:
    proxies, tail = results.read("nested/proxies"), tail_size(results)
    page.section("Proxies")
    page.text(
        "Least-squares Monte Carlo fits a polynomial of the risk factors to many points of few "
        "paths. Curve fitting does so to few points valued in full. The replicating portfolio fits "
        "bonds, indices, puts and swaptions to the first set of points. Cross-validation chooses "
        "the terms. The points are drawn from the real world, spread over a box by a Sobol "
        "sequence, or extreme: half of those are Sobol points, and half the real-world scenarios "
        "that they show to be worst. None is an outer scenario, so every error is out of sample."
    )
    page.table(
        named(proxies, "method", "design").assign(
            gap=gaps(results, proxies["scr"]),
            **{name: over_scr(results, proxies[name]) for name in ("rmse", "tail_rmse")},
        ),
        {
            "method": "Method",
            "design": "Fitted on",
            "points": ("Points", number()),
            "paths": ("Paths", number()),
            "terms": "Terms",
            "scr": ("SCR", euros),
            "gap": ("Gap", _SIGNED),
            "rmse": ("Error, all", percent(2)),
            "tail_rmse": (f"Error, {2 * tail} worst", percent(2)),
        },
    )
    page.text("Errors are root mean squares by scenario, as shares of the SCR.")
    _add_quantiles(page, results)
    terms = results.read("nested/terms")
    terms = terms[terms["design"] == results.parameters.nested.design]
    terms = terms.assign(entry=terms.groupby("method").cumcount() + 1)
    first = terms[terms["entry"] <= _SHOWN].set_index(["entry", "method"])["term"].unstack()
    page.subsection("The first terms chosen")
    page.table(first, {method: NAMES[method] for method in proxies["method"]})


def add_metamodel(page: Page, results: Results) -> None:
    proxies = results.read("nested/proxies")
    page.section("The metamodel")
    page.text(
        f"It learns the mean and the variance of a proxy's error from "
        f"{proxies['validation_points'].max()} full valuations, spread over the proxy's range, and "
        "takes the quantile of the proxy plus a normal error. The larger SCR is kept. The p-value "
        "is that of a test that the errors are normal: below 0.05, they are not."
    )
    page.table(
        named(proxies, "method", "design").assign(
            **{
                name: gaps(results, proxies[name])
                for name in ("scr", "corrected_scr", "scr_metamodel")
            }
        ),
        {
            "method": "Method",
            "design": "Fitted on",
            "scr": ("Gap, proxy alone", _SIGNED),
            "corrected_scr": ("Corrected", _SIGNED),
            "scr_metamodel": ("Kept", _SIGNED),
            "normality": ("p-value", number(2)),
        },
    )


def add_variance(page: Page, results: Results) -> None:
    variance = results.read("nested/variance")
    page.section("Variance reduction")
    page.text(
        f"One least-squares proxy is fitted six times, on the same points, with "
        f"{variance['paths'].max():,} fresh paths of the calibrated models each time. The control "
        "variates are the fund's deflated investment gains, whose mean is zero."
    )
    page.table(
        named(variance, "sampling").assign(
            control_variates=variance["control_variates"].map({True: "Yes", False: "No"})
        ),
        {
            "sampling": "Paths",
            "control_variates": "Control variates",
            "standard_error": ("Standard error of the SCR", euros),
            "variance": ("Variance, against plain paths", percent(0)),
        },
    )
