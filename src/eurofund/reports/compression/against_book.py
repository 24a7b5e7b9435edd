"""What each method's model points do to the figures of the whole book."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter

from eurofund.compression.comparison import BOOK, COMPARED, FIRST_LEVEL, TAYLOR
from eurofund.reports import charts
from eurofund.reports.formats import euros, number, percent, plain
from eurofund.reports.page import Headline, Page
from eurofund.reports.results import Results

NAMES = {
    BOOK: "Whole book",
    FIRST_LEVEL: "First-level lines",
    "nnls": "NNLS",
    "kmeans": "k-means",
    TAYLOR: "k-means, Taylor",
    "calibrated": "Calibrated",
}
_COLOURS = {
    FIRST_LEVEL: charts.GREY,
    "nnls": charts.ORANGE,
    "kmeans": charts.GREEN,
    TAYLOR: charts.PINK,
    "calibrated": charts.BLUE,
}
_FIGURES = {"best_estimate": "Best Estimate", "tvog": "Time value", "scr": "SCR"}
_PUBLISHED = {"nnls": 20.0, "kmeans": 8.63, TAYLOR: 8.55}  # Kouyaté (2022), table 4.2
_SECONDS_PER_CELL = 0.9e-9  # row by row on one core: benchmarks/bench_compression.py
_SMALLEST = 1e-10  # relative error that a log scale shows
_CLASSES_LISTED = 20
_error = percent(4, signed=True)


def per_10000(share: float) -> str:
    return number(3)(1e4 * share)


def _relative(values: pd.Series, reference: float | pd.Series) -> pd.Series:
    """Blank where the reference is zero."""
    return (values / reference - 1).replace([np.inf, -np.inf], np.nan)


def _by_method(results: Results, table: str, index: str, column: str) -> pd.DataFrame:
    rows = results.read(f"compression/{table}")
    return rows.pivot(index=index, columns="method", values=column)


def _plain_numbers(axis: Any) -> None:
    """On a log scale: at 1 and 3 times each power of ten, or fewer where they would crowd."""
    low, high = axis.get_view_interval()
    axis.set_major_locator(LogLocator(subs=(1, 3) if high < 200 * low else (1,)))
    axis.set_major_formatter(lambda value, _: f"{value:,.7f}".rstrip("0").rstrip("."))
    axis.set_minor_formatter(NullFormatter())


def _draw_errors(axes: Axes, x: pd.Series | pd.Index, errors: pd.Series, **style: Any) -> None:
    """On a log scale, in the colour of the method that names the series."""
    method = str(errors.name)
    style = {"color": _COLOURS[method], "label": NAMES[method]} | style
    axes.semilogy(x, np.maximum(1e4 * errors.abs().fillna(0), 1e4 * _SMALLEST), **style)
    axes.set_ylabel("Per 10,000")
    _plain_numbers(axes.yaxis)


def keeps_every_line(results: Results) -> bool:
    lines = results.read("compression/classes")["lines"].sum()
    return bool(results.parameters.compression.count >= lines)


def headline(results: Results) -> list[Headline]:
    """Of the exported file."""
    figures, method = results.read("metrics/compression"), results.parameters.compression.method
    book = results.read("compression/summary").set_index("method").loc[BOOK]
    size = f"{method}, for {book['points']:,.0f} policies in {figures['classes']:,} classes"
    tiles = [Headline("Model points", f"{figures['points']:,}", size)]
    for name, label in _FIGURES.items():
        error = "n/a" if figures[f"{name}_error"] is None else _error(figures[f"{name}_error"])
        tiles.append(Headline(f"{label}: error", error, f"of {euros(book[name])}"))
    return tiles


def add_overview(page: Page, results: Results) -> None:
    settings = results.parameters.compression
    summary = results.read("compression/summary").set_index("method")
    book, scenarios = summary.loc[BOOK], results.read("compression/by_scenario")["scenario"].max()
    page.headlines(headline(results))
    page.text(
        "The points are in data/artefacts/compression/model_points.csv and .parquet, in the "
        "layout of the policies. Beside them, trace.parquet gives each policy's point and weight, "
        f"and classes.parquet each class's reserves. At most {settings.count:,} points were asked "
        "for: a method stops sooner when further points no longer improve its fit."
    )
    page.section("Against the whole book")
    page.text(
        f"Each table of points takes the policies' place in the whole fund, which is valued in "
        f"the mode {results.parameters.valuation.mode} on the closing's first {scenarios:,} "
        "scenarios. No method has seen them, and all are valued on the same ones, so the errors "
        "come from the compression alone."
    )
    summary = summary.assign(
        name=summary.index.map(NAMES),
        published=summary.index.map(_PUBLISHED).astype(float),
        seconds=summary["cells"] * _SECONDS_PER_CELL,
        **{f"{name}_error": _relative(summary[name], book[name]).drop(BOOK) for name in COMPARED},
    )
    columns: dict = {"name": "Method", "points": ("Rows", number())}
    for name, label in _FIGURES.items():
        columns |= {name: (label, euros), f"{name}_error": ("Error", _error)}
    page.table(summary, columns)
    if keeps_every_line(results):
        page.text(
            "There are no more lines than points asked for, so NNLS and k-means keep them all."
        )

    page.subsection("The paper's measure, reserves and run time")
    page.table(
        summary.assign(line_error=summary["line_error"].drop(BOOK)),
        {
            "name": "Method",
            "line_error": ("Against the lines", per_10000),
            "published": ("Published", plain),
            "book_error": ("Against the book", per_10000),
            "reserve_gap": ("Gap in reserves", per_10000),
            "cells": ("Million cells", lambda cells: number(1)(cells / 1e6)),
            "seconds": ("Estimated seconds", number(2)),
        },
    )
    page.text(
        "Errors and gaps are sums over classes of absolute differences, per 10,000. Kouyaté (2022) "
        "measures the Best Estimate of the liabilities alone, in the central scenario, against "
        "the first-level lines; the published figures are for 33,482 lines of another insurer, "
        "cut to about 4,500. NNLS and the calibrated points are fitted on that scenario. The "
        "calibrated points aim at the book, so against the lines they show the lines' own error."
    )
    page.text(
        "A cell is one row, scenario and year of a valuation, so run time in any tool follows "
        f"their number. Seconds are estimated at {1e9 * _SECONDS_PER_CELL:g} ns a cell, which the "
        "benchmark measured for this engine, row by row on one core."
    )


def add_sizes(page: Page, results: Results) -> None:
    sizes = results.read("compression/sizes")
    book = results.read("compression/summary").set_index("method").loc[BOOK]
    page.section("Error and number of points")
    figure, panels = charts.panels(3)
    for method, rows in sizes.groupby("method", sort=False):
        errors = [rows["book_error"], *(_relative(rows[n], book[n]) for n in COMPARED[:2])]
        for axes, error in zip(panels, errors, strict=True):
            _draw_errors(axes, rows["points"], error.rename(method), marker="o", ms=4)
    titles = ("Liabilities alone, sum over classes", "Best Estimate", "Time value")
    for axes, title in zip(panels, titles, strict=True):
        axes.set(title=title, xlabel="Model points", xscale="log")
        _plain_numbers(axes.xaxis)
    panels[0].legend()
    page.chart(figure, "Absolute errors against the whole book. A total may be right by chance.")


def _class_name(row: dict) -> str:
    words = {
        "annuity": lambda paid: "annuities" if paid else "",
        "guaranteed_rate": percent(2),
        "product": str,
        "network": str,
    }
    named = (
        words[name](value) if name in words else f"{name} {value}"
        for name, value in row.items()
        if not pd.isna(value)
    )
    return ", ".join(filter(None, named))


def add_classes(page: Page, results: Results) -> None:
    classes = results.read("compression/classes").set_index("class")
    values = _by_method(results, "by_class", "class", "best_estimate")
    values = values.sort_values(BOOK, ascending=False, kind="stable")
    errors = pd.DataFrame({name: _relative(values[name], values[BOOK]) for name in _COLOURS})
    page.section("By class")
    figure, (axes,) = charts.panels()
    for method in _COLOURS:
        _draw_errors(axes, pd.RangeIndex(1, len(errors) + 1), errors[method], marker=".", lw=0)
    axes.set(title="Absolute error in each class's Best Estimate", xlabel="Class, from the largest")
    figure.legend(loc="outside right upper")
    page.chart(figure, "In the whole fund, on the unseen scenarios.")
    labels = classes.iloc[:, : list(classes).index("policies")]
    table = errors.assign(
        name=pd.Series(map(_class_name, labels.to_dict("records")), classes.index),
        points=classes["points"],
        value=values[BOOK],
    )
    columns: dict = {"name": "Class", "points": ("Points", number())}
    columns |= {"value": ("Best Estimate", euros)} | {m: (NAMES[m], _error) for m in _COLOURS}
    page.table(table.head(_CLASSES_LISTED), columns)
    page.text(
        f"The largest {min(len(table), _CLASSES_LISTED)} of {len(table):,} classes, with their "
        "points in the exported file and each method's error. by_class.parquet has them all."
    )


def add_years_and_scenarios(page: Page, results: Results) -> None:
    flows = _by_method(results, "by_year", "year", "present_value")
    page.section("By year and by scenario")
    figure, (level, error) = charts.panels(2)
    level.plot(flows.index, flows[BOOK], color="black", lw=2.5, alpha=0.3, label=NAMES[BOOK])
    for method, colour in _COLOURS.items():
        level.plot(flows.index, flows[method], color=colour, lw=0.8, label=NAMES[method])
        _draw_errors(error, flows.index, _relative(flows[method], flows[BOOK]).rename(method), lw=1)
    charts.in_millions(level.yaxis)
    level.set(title="Mean deflated cash flows", xlabel="Year")
    error.set(title="Their absolute error", xlabel="Year")
    level.legend()
    page.chart(
        figure, "Benefits and expenses less premiums. The last year pays out all that is left."
    )

    values = _by_method(results, "by_scenario", "scenario", "best_estimate")
    methods = [method for method in _COLOURS if method != FIRST_LEVEL]
    figure, panels = charts.panels(len(methods), height=2.6)
    for axes, method in zip(panels, methods, strict=True):
        errors = 1e4 * _relative(values[method], values[BOOK])
        axes.plot(values.index, errors, ".", ms=2, color=_COLOURS[method], rasterized=True)
        axes.set(title=NAMES[method], xlabel="Scenario")
    panels[0].set_ylabel("Per 10,000")
    page.chart(figure, "Error in each scenario's present value. Each panel has its own scale.")
