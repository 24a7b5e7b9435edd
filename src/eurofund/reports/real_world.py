"""The page of the real-world generator: its estimates, its paths and its back-test."""

import numpy as np
import pandas as pd
from matplotlib.dates import DateFormatter, YearLocator

from eurofund.reports import charts
from eurofund.reports.formats import number, percent
from eurofund.reports.page import Headline, Page
from eurofund.reports.provenance import add_provenance, start_page
from eurofund.reports.results import Results
from eurofund.scenarios.backtest import SIGNIFICANCE, YEARS_NEEDED, verdicts
from eurofund.scenarios.real_world import FACTORS, INDEX_FACTORS, RealWorldModel
from eurofund.scenarios.summary import by_year
from eurofund.scenarios.table import ScenarioTable

_TITLES = {
    "equity": "Equity",
    "property": "Property",
    "rate_level": "Level of rates",
    "rate_slope": "Slope of rates",
    "rate_1y": "1-year rate",
    "rate_10y": "10-year rate",
    "rate_20y": "20-year rate",
    "government_spread": "Government spread",
    "corporate_spread": "Corporate spread",
}


def _add_estimates(page: Page, model: RealWorldModel) -> None:
    page.section("Estimates")
    given, settings = model.settings.volatilities.model_dump(), model.settings
    rates = "meet the target curve" if settings.target_curve else "are today's forwards"
    if settings.term_premium:
        rates += f" less {settings.term_premium:.2%}"
    page.text(
        f"Equity is expected to earn {settings.equity_premium:.2%} a year above cash, and property "
        f"{settings.property_premium:.2%}. In year {settings.target_year}, expected rates "
        f"{rates}. These are parameters. "
        "Volatilities are of logarithms for the indices and the corporate spread."
    )
    sources = [
        "Assumed" if name in model.assumed else "History" if given[name] is None else "Parameter"
        for name in FACTORS
    ]
    table = pd.DataFrame(model.correlations, columns=FACTORS).assign(
        factor=[_TITLES[name] for name in FACTORS],
        volatility=model.volatilities,
        source=sources,
        fading=1 - model.persistence,
    )
    page.table(
        table,
        {
            "factor": "Risk factor",
            "volatility": ("Yearly volatility", percent(2)),
            "source": "From",
            "fading": ("Mean reversion, a year", percent(0)),
        },
    )
    page.table(table, {"factor": "Correlation"} | {k: (_TITLES[k], number(2)) for k in FACTORS})


def _add_paths(page: Page, table: ScenarioTable) -> None:
    page.section("Paths")
    series = {name: getattr(table, name) for name in (*INDEX_FACTORS, *FACTORS[-2:])}
    series |= {"rate_1y": table.rate(1), "rate_10y": table.rate(10)}
    figure, panels = charts.panels(3, 2, height=2.4)
    for axes, name in zip(panels, (name for name in _TITLES if name in series), strict=True):
        charts.fan(axes, by_year(series[name]), _TITLES[name])
        if name not in INDEX_FACTORS:
            charts.as_percent(axes.yaxis)
    panels[0].legend()
    page.chart(figure, "Total-return indices, rates, and changes in spreads since today.")
    tails = [
        (_TITLES[name], *np.quantile(paths[:, 1] - paths[:, 0], [0.005, 0.5, 0.995]))
        for name, paths in series.items()
    ]
    signed = percent(2, signed=True)
    page.table(
        pd.DataFrame(tails, columns=["series", "low", "median", "high"]),
        {
            "series": "Change over the first year",
            "low": ("0.5% quantile", signed),
            "median": ("Median", signed),
            "high": ("99.5% quantile", signed),
        },
    )


def _add_backtest(page: Page, forecasts: pd.DataFrame, summary: pd.DataFrame) -> None:
    page.text(
        "At each quarter end the generator is estimated again, from the history known then. "
        "Indices are centred on their past growth, since the history has no income: their "
        "volatility is tested, and not their premium. Forecasts overlap, so a verdict rests on "
        "few periods, and only a large fault shows."
    )
    yearly = forecasts[forecasts["horizon"] == 1]
    names = [name for name in _TITLES if name in set(yearly["series"])]
    figure, panels = charts.panels(3, max(-(-len(names) // 3), 1), height=2.3)
    for axes, name in zip(panels, names, strict=False):
        rows = yearly[yearly["series"] == name]
        for low, high in (("q005", "q995"), ("q05", "q95")):
            axes.fill_between(rows["date"], rows[low], rows[high], fc=charts.BLUE, alpha=0.15)
        axes.plot(rows["date"], rows["observed"], ".", color=charts.RED, ms=4)
        axes.set(title=_TITLES[name])
        axes.xaxis.set_major_locator(YearLocator(1 + len(rows) // 24))
        axes.xaxis.set_major_formatter(DateFormatter("%Y"))
        charts.as_percent(axes.yaxis)
    for axes in panels[len(names) :]:
        axes.set_visible(False)
    page.chart(figure, "The next year's change, in the 90% and 99% bands forecast at each date.")
    page.table(
        summary.assign(
            series=summary["series"].map(_TITLES),
            verdict=np.where(summary["p_value"] < SIGNIFICANCE, "Too narrow", "Not rejected"),
        ),
        {
            "series": "Series",
            "horizon": "Years ahead",
            "forecasts": "Forecasts",
            "periods": "Separate periods",
            "outside_90": ("Outside the 90% band", percent(0)),
            "outside_99": ("Outside the 99% band", percent(0)),
            "p_value": ("Chance of as many", percent(1)),
            "verdict": "Verdict",
        },
    )


def real_world_page(
    results: Results, model: RealWorldModel, paths: ScenarioTable, forecasts: pd.DataFrame
) -> Page:
    page = start_page(results, "Real-world scenarios", "The paths that the ORSA runs on.")
    summary = verdicts(forecasts)
    rejected = summary[summary["p_value"] < SIGNIFICANCE]
    fall, rates = np.quantile(paths.equity[:, 1], 0.005) - 1, np.diff(paths.rate(10))[:, 0]
    page.headlines(
        [
            Headline("Equity, 1 year in 200", percent(1, signed=True)(fall)),
            Headline(
                "10-year rate, 1 year in 200",
                " or ".join(map(percent(1, signed=True), np.quantile(rates, [0.005, 0.995]))),
            ),
            Headline("Back-tests rejected", f"{len(rejected)} of {len(summary)}"),
        ]
    )
    if len(rejected):
        names = ", ".join(_TITLES[name].lower() for name in rejected["series"].unique())
        page.warning(
            f"Past forecasts were too narrow for: {names}. Today's estimates include those "
            "misses; real_world.volatilities can raise them further."
        )
    if model.assumed:
        names = ", ".join(_TITLES[name].lower() for name in model.assumed)
        page.warning(f"The history is too short for: {names}. Round figures are assumed instead.")
    _add_estimates(page, model)
    _add_paths(page, paths)
    page.section("Back-test")
    if forecasts.empty:
        page.text(f"Left out: it needs more than {YEARS_NEEDED + 1} years of history.")
    else:
        _add_backtest(page, forecasts, summary)
    add_provenance(page, results)
    return page
