"""IFRS 17: the Risk Adjustment by method and by group, its run-off, and the groups at inception."""

import pandas as pd

from eurofund.reports import charts
from eurofund.reports.closing.risk_paths import METHODS, add_distributions, add_shortcut
from eurofund.reports.formats import euros, number, percent, share_of
from eurofund.reports.page import Headline, Page
from eurofund.reports.results import Results
from eurofund.reports.workbook import Workbook

_AMOUNT = number()
_MEASURES = {"": "", "value_at_risk": "VaR", "tail_value_at_risk": "TVaR"}
_MOST_DRAWN = 7  # groups; the others are drawn as one
_SHEETS = {
    "methods": ("Risk Adjustment", "By method, in euros"),
    "groups": ("IFRS 17 groups", "The current estimate and the Risk Adjustment, in euros"),
    "run_off": ("IFRS 17 run-off", "By group and year start, in euros"),
    "inception": ("IFRS 17 inception", "Each group at its inception, in euros"),
}


def headline(results: Results) -> list[Headline]:
    figures, summary = (
        results.read("metrics/risk_adjustment"),
        results.read("risk_adjustment/summary"),
    )
    note = (
        f"IFRS 17; {METHODS[summary['method']][0].lower()}{METHODS[summary['method']][1:]}; "
        f"{percent(1)(figures['confidence'])} confidence"
    )
    return [Headline("Risk Adjustment", euros(figures["risk_adjustment"]), note)]


def add_warnings(page: Page, results: Results) -> None:
    summary = results.read("risk_adjustment/summary")
    if summary["warning"] and summary["method"] == summary["reference"]:
        page.warning(summary["warning"])


def _with_total(rows: pd.DataFrame, amounts: list[str]) -> pd.DataFrame:
    return pd.concat([rows, rows[amounts].sum().to_frame().T.assign(group="Total")])


def _add_methods(page: Page, results: Results) -> None:
    summary, methods = (results.read(f"risk_adjustment/{name}") for name in ("summary", "methods"))
    estimate = results.read("metrics/risk_adjustment")["current_estimate"]
    page.subsection(f"Methods, at {percent(1)(summary['confidence'])}")
    page.table(
        methods.assign(
            method=methods["method"].map(METHODS),
            measure=methods["measure"].map(_MEASURES),
            share=methods["amount"] / (abs(estimate) or float("nan")),
        ),
        {
            "method": "Method",
            "measure": "Measure",
            "amount": ("Risk Adjustment", _AMOUNT),
            "amount_ci95": ("± at 95%", _AMOUNT),
            "share": ("Of the estimate", percent()),
            "simulated_level": ("Level on the paths", percent(1)),
            "normal_level": ("Level on a normal law", percent(1)),
        },
    )
    levels = summary["level_uncertainty"]["enabled"]
    page.text(
        "A level is the confidence that the amount implies: on the simulated paths of "
        f"“{METHODS[summary['reference']]}”, and on a normal law whose 99.5% point is the standard "
        f"formula's life charge, {euros(summary['capital'])} after profit sharing. "
        + (
            f"Uncertain levels add to “{METHODS[summary['base']]}”."
            if levels
            else "The paths take the level of surrenders and costs as known, which the shocks do "
            "not: on a large book the stochastic figures are therefore much the lower."
        )
    )
    charges = results.read("risk_adjustment/charges")
    scaled, whole = (charges[charges["method"] == name] for name in ("shocks", "cost_of_capital"))
    page.table(
        scaled.merge(whole, on="risk", suffixes=("", "_whole")).assign(
            name=lambda rows: rows["shock"].str.replace("_", " ").str.capitalize()
        ),
        {
            "name": "Shock",
            "charge": ("Scaled", _AMOUNT),
            "contribution": ("Its part of the aggregate", _AMOUNT),
            "charge_whole": ("At 99.5%", _AMOUNT),
            "contribution_whole": ("Its part of the cost of capital", _AMOUNT),
        },
    )


def _add_groups(page: Page, results: Results) -> None:
    groups, run_off = (results.read(f"risk_adjustment/{name}") for name in ("groups", "run_off"))
    page.subsection("Groups and run-off")
    rows = _with_total(groups, ["policies", "current_estimate", "alone", "risk_adjustment"])
    page.table(
        rows.assign(
            diversification=rows["risk_adjustment"] - rows["alone"],
            share=rows["risk_adjustment"] / rows["current_estimate"].abs().replace(0, float("nan")),
        ),
        {
            "group": "Group",
            "policies": ("Policies", _AMOUNT),
            "current_estimate": ("Current estimate", _AMOUNT),
            "current_estimate_ci95": ("± at 95%", _AMOUNT),
            "alone": ("Risk Adjustment alone", _AMOUNT),
            "diversification": ("Diversification", _AMOUNT),
            "risk_adjustment": ("Allocated", _AMOUNT),
            "share": ("Of the estimate", percent()),
        },
        total=True,
    )
    largest = groups.nlargest(_MOST_DRAWN, "risk_adjustment")["group"]
    drawn = run_off["group"].where(run_off["group"].isin(largest), "(others)")
    figure, panels = charts.panels(2)
    titles = {"risk_adjustment": "Risk Adjustment", "current_estimate": "Current estimate"}
    for axes, (column, title) in zip(panels, titles.items(), strict=True):
        wide = run_off.groupby(["year", drawn])[column].sum().unstack()
        layers = axes.stackplot(wide.index, wide.T.to_numpy())
        axes.set(title=title, xlabel="Year")
        charts.in_millions(axes.yaxis)
    panels[0].legend(layers, list(wide))
    page.chart(figure, "What is left at the start of each year, valued at that date.")


def _add_inception(page: Page, results: Results) -> None:
    rows = results.read("risk_adjustment/inception")
    if rows.empty:
        return
    today = results.read("risk_adjustment/groups").set_index("group")["risk_adjustment"]
    missed = share_of(rows["back_test_error"].abs().sum(), today[rows["group"]].abs().sum(), 0)
    page.subsection("At inception")
    page.text(
        "The Risk Adjustment is extrapolated back from its run-off, and the interval is that of "
        "the regression alone. As a test, today's figures were extrapolated back from five years "
        f"ahead: they are missed by {missed}. Expect more over a longer time."
    )
    labels: dict = {"group": "Group", "year": ("Year", lambda year: f"{year:.0f}")}
    amounts = {
        "premium": "Premium",
        "estimate": "Estimate",
        "risk_adjustment": "Risk Adjustment",
        "risk_adjustment_ci95": "± at 95%",
        "service_margin": "Contractual service margin",
        "loss_component": "Loss component",
    }
    page.table(
        _with_total(rows, [name for name in amounts if name != "risk_adjustment_ci95"]),
        labels | {name: (heading, _AMOUNT) for name, heading in amounts.items()},
        total=True,
    )


def add_section(page: Page, results: Results) -> None:
    figures, summary = (
        results.read("metrics/risk_adjustment"),
        results.read("risk_adjustment/summary"),
    )
    premium = summary["illiquidity_premium"]
    curve = (
        "the volatility adjustment as its illiquidity premium"
        if isinstance(premium, str)
        else f"an illiquidity premium of {percent()(premium)}"
    )
    boundary = "IFRS 17" if summary["contract_boundary"] == "ifrs17" else "Solvency II"
    page.section("IFRS 17")
    page.text(
        f"The current estimate is {euros(figures['current_estimate'])}, within the contract "
        f"boundary of {boundary} and with {curve}. The Risk Adjustment is "
        f"{euros(figures['risk_adjustment'])} ± {euros(figures['risk_adjustment_ci95'])}, by the "
        f"method “{METHODS[summary['method']]}”."
    )
    _add_methods(page, results)
    add_distributions(page, results)
    add_shortcut(page, results)
    _add_groups(page, results)
    _add_inception(page, results)


def add_sheets(workbook: Workbook, results: Results) -> None:
    for name, (sheet, title) in _SHEETS.items():
        table = results.read(f"risk_adjustment/{name}")
        if name == "methods":
            levels = table.filter(like="_level").map(percent(1))
            table = table.assign(**{str(column): values for column, values in levels.items()})
        if name == "inception":
            table = table.assign(year=table["year"].map("{:.0f}".format))
        if len(table):
            workbook.sheet(sheet, title, table)
