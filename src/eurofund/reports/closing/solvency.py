"""The Solvency II position, its steps from one regime to the other, and the templates."""

import numpy as np
import pandas as pd

from eurofund.reports import charts
from eurofund.reports.closing.scr_tree import add_tree
from eurofund.reports.formats import euros, number, percent, share_of
from eurofund.reports.page import Headline, Page
from eurofund.reports.results import Results
from eurofund.reports.workbook import Workbook

_AMOUNT = number()
_POSITION = {
    "best_estimate": ("Best Estimate", _AMOUNT),
    "risk_margin": ("Risk margin", _AMOUNT),
    "own_funds": ("Own funds", _AMOUNT),
    "scr": ("SCR", _AMOUNT),
    "ratio": ("Ratio", percent(1)),
}
_TIERS = {
    "C0010": "Total",
    "C0020": "Tier 1, unrestricted",
    "C0030": "Tier 1, restricted",
    "C0040": "Tier 2",
    "C0050": "Tier 3",
}
_TEMPLATES = {
    "S.02.01": "Balance sheet",
    "S.12.01": "Life technical provisions: C0020 with-profit, C0030 unit-linked, C0150 total",
    "S.23.01": "Own funds: " + "; ".join(f"{code} {name.lower()}" for code, name in _TIERS.items()),
    "S.25.01": "SCR: C0030 net, C0040 gross",
    "S.28.01": "MCR",
}
_TOTALS = (
    *("Total assets", "Total liabilities", "Excess of assets over liabilities", "Basic SCR"),
    *("Total technical provisions", "Total basic own funds", "SCR", "MCR"),
)


def headline(results: Results) -> list[Headline]:
    figures, regime = results.read("metrics/solvency"), results.read("solvency/summary")["regime"]
    other = results.read("solvency/review").iloc[-1 if regime == 2016 else 0]
    year = 2027 if regime == 2016 else 2016
    elsewhere = f"{share_of(other['own_funds'], other['scr'], 0)} under those of {year}"
    covered = "" if figures["mcr_ratio"] is None else f", covered {figures['mcr_ratio']:.0%}"
    return [
        Headline(
            "Solvency ratio",
            share_of(figures["own_funds"], figures["scr"], 0),
            f"± {100 * figures['ratio_ci95']:.1f} points; rules of {regime}; {elsewhere}",
        ),
        Headline("Own funds", euros(figures["own_funds"]), "eligible to cover the SCR"),
        Headline("SCR", euros(figures["scr"]), f"MCR {euros(figures['mcr'])}{covered}"),
        Headline("Risk margin", euros(figures["risk_margin"]), "on top of the Best Estimate"),
    ]


def add_warnings(page: Page, results: Results) -> None:
    figures = results.read("metrics/solvency")
    for key, name in (("ratio", "SCR"), ("mcr_ratio", "MCR")):
        if figures[key] is not None and figures[key] < 1:
            page.warning(f"Own funds do not cover the {name}.")


def _template(results: Results, name: str) -> pd.DataFrame:
    cells = results.read("solvency/templates")
    cells = cells[cells["template"] == name]
    wide = cells.pivot(index=["row", "label"], columns="column", values="amount")
    return wide.rename_axis(columns=None).reset_index()


def _with_ratio(positions: pd.DataFrame) -> pd.DataFrame:
    return positions.assign(ratio=positions["own_funds"] / positions["scr"].replace(0, np.nan))


def _add_balance_sheet(page: Page, results: Results) -> None:
    page.subsection("Economic balance sheet")
    if surplus := results.read("solvency/summary")["surplus_funds"]:
        page.text(
            f"Surplus funds of {euros(surplus)} count as own funds. They are taken out of the Best "
            "Estimate here and in the templates, but not in the headline."
        )
    sheet = _template(results, "S.02.01")
    shown = sheet[(sheet["C0010"] != 0) & ~sheet["row"].isin(["R0650", "R0870"])]
    page.table(shown, {"label": "Item", "C0010": ("Amount", _AMOUNT)}, total=True)
    page.subsection("Own funds")
    funds = _template(results, "S.23.01")
    funds = funds[funds["row"].between("R0010", "R0550") & ~funds["row"].isin(["R0500", "R0510"])]
    page.table(funds, {"label": "Item"} | {k: (name, _AMOUNT) for k, name in _TIERS.items()})


def _add_review(page: Page, results: Results) -> None:
    steps, curve = _with_ratio(results.read("solvency/review")), results.read("curve/review")
    summary, future = results.read("solvency/summary"), results.read("solvency/future_scr")
    page.subsection("From the rules of 2016 to those of 2027")
    page.text(
        "Each row adds one change to those above it. The last liquid forward rate is "
        f"{curve['last_liquid_forward_rate']:.3%}, and the volatility adjustment of 2027 is "
        f"{1e4 * curve['adjustment']:.0f} bp. The fund's own credit spread sensitivity ratio is "
        f"{summary['sensitivity_ratio']:.2f}."
    )
    points = ("Step, in points", number(1, signed=True))
    page.table(
        steps.assign(points=100 * steps["ratio"].diff()),
        {"step": "Change", **_POSITION, "points": points},
        total=True,
    )
    if curve["stand_ins"]:
        page.text("These stand in for what the inputs do not give:")
        page.bullets(curve["stand_ins"])
    figure, (left, right) = charts.panels(2, height=3.2)
    ratios = steps["ratio"].fillna(0).to_numpy()
    moves = dict(zip(steps["step"][1:], np.diff(ratios), strict=True))
    charts.waterfall(left, ("2016", ratios[0]), moves, "2027", percent(0), percent(1, signed=True))
    left.set(title="Solvency ratio")
    charts.as_percent(left.yaxis, 0)
    for method, name in (("drivers", "Each module's driver"), ("proportional", "Proportional")):
        used = ", used" * (method == summary["risk_margin_method"])
        margin = euros(summary["risk_margins"][method])
        right.plot(future["year"], future[method], label=f"{name}: risk margin {margin}{used}")
    right.set(title="SCR behind the risk margin", xlabel="Year")
    charts.in_millions(right.yaxis)
    right.legend()
    page.chart(figure, "The steps of the review; the life and operational charges as they run off.")


def add_section(page: Page, results: Results) -> None:
    figures = results.read("metrics/solvency")
    page.section("Solvency II")
    page.text(
        f"Standard formula, under the rules of {results.read('solvency/summary')['regime']}. Each "
        "shock is a full revaluation on the same scenarios, whose noise leaves "
        f"± {euros(figures['scr_ci95'])} on the SCR and ± {euros(figures['own_funds_ci95'])} on "
        "own funds, at 95%."
    )
    add_tree(page, results.read("solvency/charges"), figures)
    _add_balance_sheet(page, results)
    page.subsection("Volatility adjustment")
    if results.parameters.curve.volatility_adjustment:
        page.table(_with_ratio(results.read("solvency/adjustment")), {"case": "Case", **_POSITION})
    else:
        page.text("It is not used.")
    _add_review(page, results)
    page.subsection("Where the life shocks apply")
    selection = results.read("solvency/selection")
    shocks = ("mortality", "longevity", "catastrophe", "lapse_up", "lapse_down", "mass_lapse")
    ticks = {k: (k.replace("_", " ").capitalize(), lambda on: "yes" if on else "") for k in shocks}
    page.table(selection, {"group": "Group", **ticks})


def add_sheets(workbook: Workbook, results: Results) -> None:
    charges = results.read("solvency/charges").drop(columns=["level", "leaf", "retained"])
    title = "Charges, and each shock's change in assets and in benefits, in euros"
    workbook.sheet("SCR", title, charges)
    for name, subject in _TEMPLATES.items():
        table = _template(results, name).rename(columns={"row": "Row", "label": "Item"})
        workbook.sheet(name, f"{name}. {subject}. In euros.", table, _TOTALS)
