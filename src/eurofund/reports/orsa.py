"""The business plan's page."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from eurofund.orsa.plan.outlook import TOLERANCE, Outlook
from eurofund.orsa.plan.stresses import CENTRAL
from eurofund.reports import charts
from eurofund.reports.formats import euros, number, percent
from eurofund.reports.page import Headline, Page
from eurofund.reports.provenance import add_checks, add_provenance, start_page
from eurofund.reports.results import Results

_METHODS = {
    "lsmc": "Least-squares Monte Carlo",
    "curve_fitting": "Curve fitting",
    "full": "Full calculation",
}
_FIGURES = {"own_funds": "Own funds", "scr": "SCR", "ratio": "Solvency ratio"}
_CONSTRAINTS = {
    "SC1": "Own funds stay positive in each year, with probability {p}",
    "SC2": "Own funds stay positive throughout, with probability {p}",
    "SC3": "The ratio stays above {ratio} in each year, with probability {p}",
    "SC4": "The ratio stays above {ratio} throughout, with probability {p}",
    "SC5": "The ratio stays above {ratio} in every stress scenario",
}
_RATIO, _ODDS = percent(0), percent(1)


def _share(value: float) -> str:
    return f"{100 * value:g}%"


def _scaled(axes: Axes, figure: str) -> None:
    (charts.as_percent if figure == "ratio" else charts.in_millions)(axes.yaxis)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))


def headline(results: Results, found: Outlook) -> list[Headline]:
    settings, figures = results.parameters.orsa, pd.Series(found.metrics, dtype=float)
    needs = figures.filter(regex=r"^need_sc\d$")
    opening = results.read("orsa/summary")["opening"]["ratio"]
    return [
        Headline(
            "Overall solvency need",
            euros(needs.max()),
            f"under {str(needs.idxmax())[-3:].upper()}, the hardest constraint",
        ),
        Headline(
            "Own funds above that need",
            euros(figures["own_funds"] - needs.max()),
            f"of {euros(figures['own_funds'])} today",
        ),
        Headline(
            f"Median ratio in year {settings.years}",
            _RATIO(figures["final_median_ratio"]),
            f"{_RATIO(opening)} today",
        ),
        Headline(
            f"Ratio below {_share(settings.target_ratio)}",
            _ODDS(figures["probability_below_target"]),
            "probability, at some year end of the plan",
        ),
    ]


def _add_paths(page: Page, results: Results, found: Outlook) -> None:
    settings, fans = results.parameters.orsa, found.tables["fans"]
    page.section("Along the plan")
    figure, panels = charts.panels(3)
    for axes, (name, title) in zip(panels, _FIGURES.items(), strict=True):
        rows = fans[fans["figure"] == name]
        charts.fan(axes, rows, title)
        axes.plot(rows["year"], rows["q005"], color=charts.BLUE, lw=0.8, ls=":", label="0.5%")
        _scaled(axes, name)
    panels[2].axhline(settings.target_ratio, color=charts.RED, lw=1, label="Target")
    figure.legend(*panels[2].get_legend_handles_labels(), loc="outside lower center", ncols=5)
    method = _METHODS[settings.method]
    page.chart(figure, f"{settings.paths:,} real-world paths, after dividends. {method}.")
    summary = results.read("orsa/summary")
    if former := summary["under_opening_rules"]:
        stresses = results.read("orsa/stresses").set_index(["path", "year"])
        new = stresses.loc[(CENTRAL, former["year"])]
        page.text(
            f"The rules of 2027 apply from year {former['year']}, since solvency.regime is auto: "
            "their rate shocks, correlations and risk margin. On the central path they take that "
            f"year's SCR from {euros(former['scr'])} to {euros(new['scr'])}, own funds from "
            f"{euros(former['own_funds'])} to {euros(new['own_funds'])}, and the ratio from "
            f"{_RATIO(former['ratio'])} to {_RATIO(new['ratio'])}. The curve keeps the closing's "
            "extrapolation and volatility adjustment."
        )
    page.subsection("Probability that the ratio is below a threshold")
    below = found.tables["shortfalls"]
    table = below.pivot(index="threshold", columns="year", values="at")
    years = {year: (f"Year {year}", _ODDS) for year in table}
    page.table(
        table.assign(ever=below.groupby("threshold")["by"].max()).reset_index(),
        {"threshold": ("Threshold", _share), **years, "ever": ("In any year", _ODDS)},
    )


def _add_needs(page: Page, results: Results, found: Outlook) -> None:
    settings, needs = results.parameters.orsa, found.tables["needs"]
    page.section("Overall solvency needs")
    page.text(
        "A need is the own funds that the constraint requires today. Capital that is added earns "
        "the risk-free rate, and leaves each year's SCR as it is. Before dividends, those paid so "
        "far count as own funds, with interest. The interval is that of the number of paths."
    )
    other = next(name for name in _METHODS if name != settings.method)
    terms = {"p": _share(settings.confidence), "ratio": _share(settings.target_ratio)}
    rows = needs[needs["method"] != other]
    spans = rows["low"].map(euros) + " to " + rows["high"].map(euros)
    page.table(
        rows.assign(
            meaning=[_CONSTRAINTS[name].format(**terms) for name in rows["constraint"]],
            interval=spans.where(rows["method"] != "full"),
            spare=found.metrics["own_funds"] - rows["need"],
            other=rows["constraint"].map(
                needs[needs["method"] == other].set_index("constraint")["need"]
            ),
        ),
        {
            "constraint": "",
            "meaning": "Constraint",
            "need": ("Need", euros),
            "interval": "95% interval",
            "spare": ("Own funds above it", euros),
            "before_dividends": ("Need before dividends", euros),
            "other": (f"Need by {_METHODS[other][0].lower()}{_METHODS[other][1:]}", euros),
        },
    )


def _add_stresses(page: Page, results: Results) -> None:
    stresses, opening = results.read("orsa/stresses"), results.read("orsa/summary")["opening"]
    page.section("Stress scenarios")
    figure, panels = charts.panels(3)
    for axes, (name, title) in zip(panels, _FIGURES.items(), strict=True):
        for path, rows in stresses.groupby("path"):
            style: dict = {"color": "black", "ls": "--"} if path == CENTRAL else {}
            axes.plot([0, *rows["year"]], [opening[name], *rows[name]], marker=".", **style)
        axes.set(title=title, xlabel="Year")
        _scaled(axes, name)
    names = stresses.groupby("path")["name"].first()
    figure.legend(panels[0].lines, list(names), loc="outside lower center", ncols=5)
    panels[2].axhline(results.parameters.orsa.target_ratio, color=charts.RED, lw=1)
    page.chart(
        figure,
        "By full calculation. The central path is the median of each market. Moves in prices "
        "last; those in rates and spreads fade as the real-world model makes them.",
    )
    table = stresses.pivot(index="path", columns="year", values="ratio")
    years = {year: (f"Year {year}", _RATIO) for year in table}
    moves = [
        "; ".join(
            f"year {year}: "
            + ", ".join(
                f"{name.replace('_', ' ')} {percent(2 - 2 * (abs(move) >= 0.1), signed=True)(move)}"
                for name, move in each
                if move
            )
            for year, each in sorted(results.parameters.orsa.stresses[name].items())
        )
        for name in names.iloc[1:]
    ]
    page.table(
        table.assign(name=names, moves=["", *moves]), {"name": "Ratio", "moves": "Moves", **years}
    )


def _add_proxies(page: Page, results: Results, found: Outlook) -> None:
    checks, fits = results.read("orsa/checks"), results.read("orsa/fits")
    settings, scenarios = results.parameters.orsa, results.read("orsa/summary")["scenarios"]
    page.section("The proxies against the full calculation")
    page.text(
        f"{len(checks) // len(fits)} positions, most of them in the low tail, were valued under "
        f"every shock on all {scenarios:,} scenarios. No proxy was fitted on their paths. Errors "
        "are shares of today's own funds and SCR, and points of the ratio."
    )
    figure, panels = charts.panels(3)
    for axes, (name, title) in zip(panels, _FIGURES.items(), strict=True):
        for (method, rows), marker in zip(checks.groupby("method", sort=False), "ox", strict=True):
            gaps = rows[f"proxy_{name}"] - rows[name]
            axes.plot(rows[name], gaps, marker, ms=4, label=_METHODS[str(method)])
        axes.axhline(0, color=charts.GREY, lw=0.8)
        for axis in (axes.xaxis, axes.yaxis):
            (charts.as_percent if name == "ratio" else charts.in_millions)(axis)
        axes.set(title=title)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    page.chart(figure, "Each proxy's error, against the full calculation's figure.")
    errors = found.tables["errors"]
    page.table(
        errors.assign(method=errors["method"].map(_METHODS), figure=errors["figure"].map(_FIGURES)),
        {
            "method": "Proxy",
            "figure": "Figure",
            "bias": ("Mean error", percent(signed=True)),
            "rmse": ("Root mean square", percent()),
            "worst": ("Worst", percent()),
        },
    )
    nested = {"method": "full", "points": settings.paths * settings.years, "scenarios": scenarios}
    work = pd.concat([fits, pd.DataFrame([nested])])
    page.table(
        work.assign(method=work["method"].map(_METHODS), work=work["points"] * work["scenarios"]),
        {
            "method": "Work",
            "points": ("Positions valued", number()),
            "scenarios": ("Scenarios each", number()),
            "work": ("Paths per shock", number()),
            "terms": ("Terms kept", number()),
        },
    )


def _add_assumptions(page: Page, results: Results) -> None:
    premiums, sales = results.read("orsa/summary")["premiums"], results.read("orsa/sales")
    settings = results.parameters.orsa
    page.section("The plan")
    fixed = f", and {euros(settings.dividends.amount)} a year" * bool(settings.dividends.amount)
    page.text(
        f"Shareholders take {_share(settings.dividends.share)} of each year's profit{fixed}. They "
        "inject nothing, and no path is dropped, even a ruined one."
    )
    if sales.empty:
        page.text("There is no new business.")
        return
    page.text(
        f"New business brings single premiums of {', '.join(map(euros, premiums))}, year by year, "
        f"written like the policies of the last {settings.new_business.recent_years} years."
    )
    page.table(
        sales,
        {"product": "Product", "share": ("Of premiums", _ODDS), "euro_share": ("In euros", _ODDS)},
    )


def orsa_page(results: Results, found: Outlook) -> Page:
    page = start_page(results, "ORSA: the business plan")
    page.headlines(headline(results, found))
    if (error := max(found.metrics[f"{k}_error"] or 0 for k in ("own_funds", "scr"))) > TOLERANCE:
        page.warning(
            f"The proxy is {_ODDS(error)} off the full calculation, so these figures are rough. "
            "Raise the sizes under orsa.proxies."
        )
    _add_paths(page, results, found)
    _add_needs(page, results, found)
    _add_stresses(page, results)
    _add_proxies(page, results, found)
    _add_assumptions(page, results)
    page.section("Checks")
    add_checks(page, results)
    add_provenance(page, results)
    return page
