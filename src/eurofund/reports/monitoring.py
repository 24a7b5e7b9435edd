"""The page that follows the solvency ratio between closings."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.ticker import FuncFormatter, MaxNLocator

from eurofund.orsa.monitoring.moves import PRICES
from eurofund.orsa.monitoring.tracking import Tracking
from eurofund.orsa.monitoring.validation import TOLERANCE, errors
from eurofund.reports import charts
from eurofund.reports.formats import Format, euros, number, percent
from eurofund.reports.page import Headline, Page
from eurofund.reports.provenance import add_checks, add_provenance, start_page
from eurofund.reports.results import Results

_FACTORS = {
    "equity": "Equity",
    "property": "Property",
    "rate_level": "10-year rate",
    "rate_slope": "Slope, 1 to 10 years",
    "rate_long_slope": "Slope, 10 to 20 years",
    "government_spread": "Government spread",
    "corporate_spread": "Corporate spread",
}
_EFFECTS = {f"effect_{k}": name for k, name in (_FACTORS | {"interaction": "Interaction"}).items()}
_RATIO, _ERROR = percent(1), percent(signed=True)
_MOST_ROWS = 30  # of the table of dates


def _day(date: pd.Timestamp) -> str:
    return f"{date:%Y-%m-%d}"


def _points(change: float) -> str:
    return number(1, signed=True)(100 * change)


def _move(factor: str) -> Format:
    if factor in PRICES:
        return lambda move: f"{100 * round(move, 3):+g}%".replace("-", "−")
    return lambda move: f"{number(signed=True)(1e4 * move)} bp"


def _factor_axis(axis: Any, factor: str) -> None:
    write = _move(factor)
    axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5]))
    axis.set_major_formatter(
        FuncFormatter(lambda move, _: write(move) if abs(move) > 1e-9 else "0")
    )


def _date_axis(axes: Axes) -> None:
    locator = AutoDateLocator(minticks=3, maxticks=8)
    axes.xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator))


def headline(results: Results, tracking: Tracking) -> list[Headline]:
    dates, worst = tracking.dates, errors(results.read("monitoring/validation")).abs().max()
    figures = [Headline("Ratio at the closing", _RATIO(tracking.opening["ratio"]))]
    if len(dates):
        last, lowest = dates.iloc[-1], dates.iloc[int(np.argmin(dates["ratio"]))]
        smoothed = f"{_RATIO(last['smoothed_ratio'])} smoothed"
        figures += [
            Headline(f"Ratio on {_day(last['date'])}", _RATIO(last["ratio"]), smoothed),
            Headline("Lowest ratio", _RATIO(lowest["ratio"]), f"on {_day(lowest['date'])}"),
        ]
    error = percent()(worst["own_funds"])
    return [*figures, Headline("Error in own funds", error, "at worst, over the fitted range")]


def _draw_ratio(axes: Axes, results: Results, tracking: Tracking) -> None:
    dates, settings = tracking.dates, results.parameters.monitoring
    days = [pd.Timestamp(results.parameters.valuation_date), *dates["date"]]
    axes.plot(days, [tracking.opening["ratio"], *dates["ratio"]], lw=1, marker=".", label="Ratio")
    label = f"Mean of {settings.smoothing_days} days"
    axes.plot(dates["date"], dates["smoothed_ratio"], color=charts.ORANGE, label=label)
    if len(checks := tracking.checks):
        axes.plot(checks["date"], checks["ratio"], "kx", label="Full calculation")
    if len(outside := dates[dates["out_of_range"] != ""]):
        style: dict = {"mfc": "none", "color": charts.RED, "label": "Outside the fitted range"}
        axes.plot(outside["date"], outside["ratio"], "o", **style)
    for threshold in settings.alerts:
        axes.axhline(threshold, color=charts.RED, lw=0.8, ls=":")
    charts.as_percent(axes.yaxis)
    axes.set(title="Solvency ratio")
    axes.legend()


def _draw_effects(axes: Axes, dates: pd.DataFrame) -> None:
    for column, label in _EFFECTS.items():
        axes.plot(dates["date"], 100 * dates[column], marker="." * (len(dates) < 20), label=label)
    axes.set(title="Its move since the closing, by factor", ylabel="Points")
    axes.legend(fontsize=7, loc="upper left", bbox_to_anchor=(1, 1))


def _add_dates(page: Page, results: Results, tracking: Tracking) -> None:
    dates = tracking.dates
    page.section("Since the closing")
    figure, (left, right) = charts.panels(2, height=3.4)
    _draw_ratio(left, results, tracking)
    _draw_effects(right, dates)
    _date_axis(left)
    _date_axis(right)
    page.chart(
        figure,
        "Dotted lines are the alert thresholds. A factor's effect is the move in the ratio, were "
        "it the only one to move; the interaction is what they add together.",
    )
    last = dates.iloc[-1]
    figure, (axes,) = charts.panels(height=2.8)
    moves = {label: last[column] for column, label in _EFFECTS.items()}
    opening = ("Closing", tracking.opening["ratio"])
    charts.waterfall(axes, opening, moves, _day(last["date"]), _RATIO, _points)
    charts.as_percent(axes.yaxis)
    page.chart(figure, "From the closing to the latest date, in points of the ratio.")
    if len(dates) > _MOST_ROWS:
        page.text(f"The last {_MOST_ROWS} of the {len(dates)} dates. dates.parquet has them all.")
    outside = dates["out_of_range"].str.replace("_", " ")
    page.table(
        dates.assign(alert=dates["alert"].replace(0, np.nan), outside=outside).tail(_MOST_ROWS),
        {
            "date": ("Date", _day),
            **{name: (_FACTORS[name], _move(name)) for name in ("equity", "rate_level")},
            "own_funds": ("Own funds", euros),
            "scr": ("SCR", euros),
            "ratio": ("Ratio", _RATIO),
            "smoothed_ratio": ("Smoothed", _RATIO),
            "alert": ("Alert: below", percent(0)),
            "outside": "Outside the range",
        },
    )


def _add_sensitivities(page: Page, results: Results, tracking: Tracking) -> None:
    page.section("The ratio against each factor")
    figure, panels = charts.panels(4, 2, height=2.2)
    profiles = results.read("monitoring/profiles").groupby("factor", sort=False)
    for axes, (factor, rows) in zip(panels, profiles, strict=False):
        axes.plot(rows["move"], rows["ratio"])
        axes.plot(0, tracking.opening["ratio"], "k.")
        axes.set(title=_FACTORS[factor])
        axes.sharey(panels[0])
        _factor_axis(axes.xaxis, factor)
        charts.as_percent(axes.yaxis, 0)
    panels[-1].remove()
    page.chart(figure, "One factor moves over its fitted range. The dot is the closing.")

    surfaces = results.read("monitoring/surfaces")
    figure, panels = charts.panels(4, 6, height=1.9)
    low, high = surfaces["ratio"].min(), surfaces["ratio"].max()
    levels = MaxNLocator(14).tick_values(low - 1e-6, high + 1e-6)
    pairs = surfaces.groupby(["first", "second"], sort=False)
    for axes, ((first, second), rows) in zip(panels, pairs, strict=False):
        grid = rows.pivot(index="y", columns="x", values="ratio")
        filled = axes.contourf(grid.columns, grid.index, grid, levels, cmap="cividis")
        for threshold in results.parameters.monitoring.alerts:
            if rows["ratio"].min() < threshold < rows["ratio"].max():
                line = axes.contour(grid.columns, grid.index, grid, [threshold], colors=charts.RED)
                axes.clabel(line, fmt=percent(0), fontsize=7)
        axes.plot(0, 0, "k.")
        if len(tracking.dates):
            axes.plot(*tracking.dates[[first, second]].iloc[-1], "wx", scalex=False, scaley=False)
        for axis, factor in ((axes.xaxis, first), (axes.yaxis, second)):
            _factor_axis(axis, factor)
            axis.set_label_text(_FACTORS[factor], size=8)
        axes.tick_params(labelsize=7)
    for spare in panels[len(pairs) :]:
        spare.axis("off")
    bar = figure.colorbar(filled, panels[-2].inset_axes((0, 0.6, 1, 0.12)), location="bottom")
    bar.ax.xaxis.set_major_locator(MaxNLocator(4))
    charts.as_percent(bar.ax.xaxis, 0)
    page.chart(figure, "Each pair. Red lines are alert thresholds; a cross is the latest date.")


def _add_comparison(page: Page, rows: pd.DataFrame, first: dict[str, Any]) -> None:
    columns = {
        "own_funds": ("Own funds in full", euros),
        "error_own_funds": ("Proxy's error", _ERROR),
        "scr": ("SCR in full", euros),
        "error_scr": ("Proxy's error", _ERROR),
        "ratio": ("Ratio in full", _RATIO),
        "proxy_ratio": ("By proxy", _RATIO),
    }
    page.table(rows.join(errors(rows).add_prefix("error_")), first | columns)


def _add_validation(page: Page, results: Results, ranges: pd.DataFrame, tracking: Tracking) -> None:
    page.section("The proxies against the full calculation")
    page.text(
        "Own funds, central and under each shock, are polynomials of the seven factors. The "
        "policies, the holdings, the volatilities, and the volatility and symmetric adjustments "
        "are those of the closing, in the full calculation too."
    )
    if len(tracking.checks):
        _add_comparison(page, tracking.checks, {"date": ("Monitored date", _day)})
    points = results.read("monitoring/validation")
    kinds = points["kind"].map({"across": "Across the range", "worst": "Towards the worst corner"})
    _add_comparison(page, points.assign(kind=kinds), {"kind": "Move"})
    page.subsection("Own funds under each shock, before tax and the risk margin")
    shocks = results.read("monitoring/shock_errors")
    page.table(
        shocks.assign(shock=shocks["shock"].replace("base", "none").str.replace("_", " ")),
        {
            "shock": "Shock",
            "loss": ("Net loss at the closing", euros),
            "rmse": ("Root mean square error", euros),
            "worst": ("Worst error", euros),
        },
    )
    page.subsection("The fitted range")
    ends = {
        end: [
            _move(factor)(move) for factor, move in zip(ranges["factor"], ranges[end], strict=True)
        ]
        for end in ("low", "high")
    }
    page.table(
        ranges.assign(factor=ranges["factor"].map(_FACTORS), **ends),
        {"factor": "Factor", "low": "From", "high": "To", "source": "Source"},
    )


def monitoring_page(results: Results, ranges: pd.DataFrame, tracking: Tracking) -> Page:
    page = start_page(results, "The solvency ratio between closings")
    page.headlines(headline(results, tracking))
    for warning in tracking.warnings:
        page.warning(warning)
    if errors(results.read("monitoring/validation"))["own_funds"].abs().max() > TOLERANCE:
        page.warning(
            f"Somewhere in the fitted range, own funds are over {TOLERANCE:.0%} off the full "
            "calculation. See the comparison below."
        )
    page.bullets(tracking.notices)
    if len(tracking.dates):
        _add_dates(page, results, tracking)
    else:
        page.text(
            "There is no date to monitor, so the proxies were only fitted and validated. Give "
            "index values after the closing in inputs.monitoring: they need no new fit."
        )
    _add_sensitivities(page, results, tracking)
    _add_validation(page, results, ranges, tracking)
    page.section("Checks")
    add_checks(page, results)
    add_provenance(page, results)
    return page
