"""The page of the calibration study."""

import numpy as np
import pandas as pd

from eurofund.reports import charts
from eurofund.reports.formats import euros, number, percent, share_of
from eurofund.reports.page import Headline, Page
from eurofund.reports.provenance import add_provenance, start_page
from eurofund.reports.results import Results

_FAMILIES = {
    "closing": charts.GREY,
    "basket": charts.BLUE,
    "average": charts.ORANGE,
    "consensus": charts.GREEN,
    "model": charts.PINK,
}


def _range(figures: dict[str, float], name: str, label: str) -> Headline:
    low, high, closing = figures[f"{name}_min"], figures[f"{name}_max"], figures[name]
    note = f"{euros(low)} to {euros(high)}; {share_of(high - low, abs(closing))} of the closing's"
    return Headline(label, euros(high - low), note)


def headline(results: Results) -> list[Headline]:
    figures = results.read("metrics/calibration_study")
    return [
        _range(figures, "best_estimate", "Range of the Best Estimate"),
        _range(figures, "own_funds", "Range of own funds"),
        Headline("Calibrations", str(figures["calibrations"]), f"{figures['left_out']} left out"),
    ]


def _add_changes(page: Page, table: pd.DataFrame) -> None:
    others = table.iloc[:0:-1]
    if others.empty:
        return
    figure, (left, right) = charts.panels(2, height=1 + 0.27 * len(others))
    places, colours = np.arange(len(others)), others["family"].map(_FAMILIES)
    left.barh(places, others["best_estimate_change"], xerr=others["change_ci95"], color=colours)
    right.barh(places, others["own_funds_change"], color=colours)
    left.set(title="Best Estimate", yticks=places, yticklabels=others["calibration"])
    right.set(title="Own funds", yticks=places, yticklabels=[], ylim=left.get_ylim())
    for axes in (left, right):
        axes.axvline(0, color=charts.GREY, lw=0.8)
        charts.in_millions(axes.xaxis)
    page.chart(figure, "Changes from the closing. Whiskers are 95% intervals of the change itself.")


def _add_vols(page: Page, vols: pd.DataFrame, table: pd.DataFrame) -> None:
    vols = vols[vols["strike_spread"].abs() == vols["strike_spread"].abs().min()]
    tenors = sorted(vols["tenor"].unique())
    tenors = sorted({tenors[0], tenors[len(tenors) // 2], tenors[-1]})
    figure, panels = charts.panels(len(tenors))
    families = dict(zip(table["calibration"], table["family"], strict=True))
    for axes, tenor in zip(panels, tenors, strict=True):
        lines = {}
        for name, rows in vols[vols["tenor"] == tenor].groupby("calibration", sort=False):
            family = families[name]
            style = {"lw": 2.5, "zorder": 1} if family == "closing" else {"lw": 1}
            (lines[family.capitalize()],) = axes.plot(
                rows["expiry"], 1e4 * rows["model_vol"], color=_FAMILIES[family], **style
            )
        (lines["Quotes"],) = axes.plot(rows["expiry"], 1e4 * rows["normal_vol"], "k.")
        axes.set(title=f"Tenor {tenor:g}", xlabel="Expiry", ylabel="Normal volatility, bp")
    figure.legend(lines.values(), lines, loc="outside lower center", ncols=len(lines))
    page.chart(figure, "What each calibration makes of the swaptions in the closing's basket.")


def calibration_study_page(results: Results) -> Page:
    page = start_page(results, "Calibration study", "Amounts are in euros.")
    table, figures = (
        results.read(k) for k in ("calibration_study/results", "metrics/calibration_study")
    )
    left_out = results.read("calibration_study/left_out")
    for name in ("best_estimate", "own_funds"):
        table[f"{name}_change"] = table[name] - figures[name]
    page.headlines(headline(results))
    if results.parameters.inputs.scenarios:
        page.warning(
            "The closing is valued on an imported table, which cannot be calibrated again. Every "
            "row here, the first included, comes from the built-in generator."
        )
    for name in table["calibration"][1:][table["failed_tests"][1:] > 0]:
        page.warning(f"{name}: its scenarios fail their tests, so it is not in the ranges.")

    page.section("Results")
    page.text(
        "Each row changes one thing: the basket of swaptions, the dates of the quotes, weights "
        "that follow the insurer's own hedges (local market consensus), or a model. The fund is "
        "then valued again, with its SCR and risk margin, on the same random numbers."
    )
    _add_changes(page, table)
    page.table(
        table.assign(ratio=table["own_funds"] / table["scr"].where(table["scr"] > 0)),
        {
            "calibration": "Calibration",
            "best_estimate": ("Best Estimate", euros),
            "best_estimate_change": ("Change", euros),
            "change_ci95": ("± at 95%", euros),
            "tvog": ("Time value", euros),
            "own_funds": ("Own funds", euros),
            "scr": ("SCR", euros),
            "ratio": ("Ratio", percent(0)),
        },
    )
    if left_out:
        page.subsection("Left out")
        page.bullets(f"{name}: {reason}" for name, reason in left_out.items())

    page.section("The fits")
    _add_vols(page, results.read("calibration_study/vols"), table)
    page.table(
        table,
        {
            "calibration": "Calibration",
            "quotes": "Quotes fitted",
            "swaption_rmse_bp": ("Error on its basket, bp", number(2)),
            "closing_basket_rmse_bp": ("Error on the closing's, bp", number(2)),
            "failed_tests": "Scenario tests failed",
        },
    )
    warned = table[table["warnings"] != ""]
    if len(warned):
        page.subsection("Warnings")
        names = warned.groupby("warnings", sort=False)["calibration"].agg("; ".join)
        page.bullets(f"{warning} ({under})" for warning, under in names.items())
    add_provenance(page, results)
    return page
