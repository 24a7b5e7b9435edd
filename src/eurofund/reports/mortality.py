"""The page that compares the mortality models."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator

from eurofund.mortality.history import History
from eurofund.mortality.scores import retirement_expectancy, savers
from eurofund.reports import charts
from eurofund.reports.formats import number, percent
from eurofund.reports.page import Headline, Page
from eurofund.reports.provenance import add_checks, add_provenance, start_page
from eurofund.reports.results import Results

MODELS = {
    "lee_carter": "Lee-Carter",
    "lee_carter_forest": "Lee-Carter and forest",
    "trend": "GP, trend",
    "constant_noise": "GP 1, constant noise",
    "banded_noise": "GP 2, banded noise",
    "old_age_step": "GP 3, old-age step",
    "binomial_noise": "GP 4, binomial noise",
    "scaled_noise": "GP 5, scaled noise",
}
_COLOURS = dict(zip(MODELS, np.array(charts.COLOURS)[[1, 2, 0, 3, 4, 5, 6, 7]], strict=True))
_SPLITS = {
    "hold_out": "Ten-year hold-out",
    "selection": "The ten years before, on which the model is chosen",
    "in_sample": "Split 1: in sample",
    "two_years": "Split 2: the last two years",
    "corner": "Split 3: the older ages of the last three years",
}
_SHOWN_AGES = (60, 75, 90)
_EXPECTANCY_MARGIN = 6  # years that the chart shows beyond the chosen model's interval


def headline(results: Results) -> list[Headline]:
    figures, model = results.read("metrics/mortality"), results.read("mortality/model")
    if model is None:
        return []
    how = "chosen on the years before the hold-out" if model["selected"] else "not chosen on data"
    verdict = "plausible" if figures["plausible"] else "not plausible"
    gain = f"{figures['life_expectancy_gain']:+.1f} years"
    shown = [
        Headline("Model simulated", MODELS[figures["model"]], how),
        Headline("Life expectancy at 65", gain, f"over a 50-year forecast: {verdict}"),
    ]
    if "rmse" in figures:
        theirs = f"ages 50 to 95; Lee-Carter: {figures['rmse_lee_carter']:.1%}"
        shown += [
            Headline("Error on the hold-out", f"{figures['rmse']:.1%}", theirs),
            Headline("Within the 95% interval", f"{figures['coverage']:.0%}", "of the same cells"),
        ]
    return shown


def _add_scores(page: Page, scores: pd.DataFrame, split: str) -> None:
    rows = scores[scores["split"] == split]
    if rows.empty:
        return
    first = rows.iloc[0]
    page.subsection(_SPLITS[split])
    page.text(
        f"Fitted on {first['fitted']}, tested on {first['cells']:,} cells of {first['tested']}. "
        f"The χ² test accepts up to {first['chi_square_limit']:,.0f}."
    )
    accepted = rows["chi_square"] <= rows["chi_square_limit"]
    page.table(
        rows.assign(model=rows["model"].map(MODELS), test=np.where(accepted, "Yes", "No")),
        {
            "model": "Model",
            "rmse_50_95": ("Error 50–95", percent(1)),
            "rmse": ("All ages", percent(1)),
            "rmse_rates": ("In rates", number(3)),
            "log_likelihood": ("Log likelihood", number()),
            "coverage_50_95": ("Covered 50–95", percent(0)),
            "coverage": ("All ages", percent(0)),
            "chi_square": ("χ²", number()),
            "test": "Accepted",
        },
    )


def _as_log_percent(axes: Axes) -> None:
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 3)))
    axes.yaxis.set_major_formatter(lambda value, _: f"{100 * value:g}%")
    axes.minorticks_off()


def _draw_band(axes: Axes, rows: pd.DataFrame, along: str, model: str) -> None:
    low, high = (np.exp(rows["mean"] + side * 1.96 * rows["spread"]) for side in (-1, 1))
    axes.plot(rows[along], np.exp(rows["mean"]), color=_COLOURS[model], label=MODELS[model])
    axes.fill_between(rows[along], low, high, color=_COLOURS[model], alpha=0.15, lw=0)


def _add_ages(page: Page, history: History, cells: pd.DataFrame, shown: list[str]) -> None:
    figure, panels = charts.panels(len(_SHOWN_AGES))
    for axes, wanted in zip(panels, _SHOWN_AGES, strict=True):
        at = int(np.abs(history.ages - wanted).argmin())
        rows = cells[cells["age"] == history.ages[at]]
        for model in shown:
            _draw_band(axes, rows[rows["model"] == model], "year", model)
        axes.plot(history.years, np.exp(history.log_rates[at]), "k.", label="Observed")
        axes.set(title=f"Death rate at {history.ages[at]}", xlabel="Year")
        axes.locator_params("x", nbins=5, integer=True)
        charts.as_percent(axes.yaxis)
    panels[0].legend()
    page.chart(figure, "Forecasts of the ten years held out, with their 95% intervals.")


def _add_errors(page: Page, cells: pd.DataFrame, shown: list[str]) -> None:
    """On the longest split there is, and on the corner."""
    figure, (left, right) = charts.panels(2, height=3.3)
    split = "hold_out" if (cells["split"] == "hold_out").any() else "two_years"
    held = cells[cells["split"] == split]
    errors = ((held["observed"] - held["mean"]) ** 2).groupby([held["model"], held["age"]]).mean()
    for model, label in MODELS.items():
        width = 1.6 if model in shown else 0.7
        left.semilogy(np.sqrt(errors[model]), color=_COLOURS[model], lw=width, label=label)
    left.set(title=f"Error by age, {held['year'].min()}–{held['year'].max()}", xlabel="Age")
    _as_log_percent(left)
    corner = cells[(cells["split"] == "corner") & (cells["year"] == cells["year"].max())]
    corner = corner.assign(mean=corner["mean"] - corner["observed"])
    for model in shown:
        _draw_band(right, corner[corner["model"] == model], "age", model)
    right.axhline(1, color="black", lw=0.8)
    right.set(title=f"Split 3: predicted over observed, {cells['year'].max()}", xlabel="Age")
    charts.as_percent(right.yaxis, 0)
    figure.legend(*left.get_legend_handles_labels(), loc="outside lower center", ncols=4)
    page.chart(figure, "Where each model errs. The oldest and youngest ages have few deaths.")


def _add_forecast(page: Page, results: Results, history: History, shown: list[str]) -> None:
    scores, rates = results.read("mortality/scores"), results.read("mortality/forecasts")
    page.section("Fifty-year forecast")
    page.text(
        "A forecast is plausible if, at ages 50 to 95, rates fall at every age, by under 4% a "
        "year, and rise with age; life expectancy at 65 gains 1 to 10 years; and intervals keep "
        "widening."
    )
    figure, (left, right) = charts.panels(2, height=3.3)
    lives = results.read("mortality/life_expectancy")
    past = retirement_expectancy(history.ages, np.exp(np.nan_to_num(history.log_rates)))
    left.plot(history.years, past, "k.", label="Observed")
    last = rates[rates["year"] == rates["year"].max()]
    for model, label in MODELS.items():
        rows, colour = lives[lives["model"] == model], _COLOURS[model]
        left.plot(
            rows["year"],
            rows["central"],
            color=colour,
            lw=1.6 if model in shown else 0.7,
            label=label,
        )
        if model in shown:
            left.fill_between(
                rows["year"], rows["low"], rows["high"], color=colour, alpha=0.12, lw=0
            )
            _draw_band(right, last[last["model"] == model][savers(history.ages)], "age", model)
    top = lives.loc[lives["model"] == "lee_carter", "high"].max() + _EXPECTANCY_MARGIN
    left.set(title="Life expectancy at 65", xlabel="Year", ylim=(max(past.min() - 3, 0), top))
    older = savers(history.ages)
    right.semilogy(history.ages[older], np.exp(history.log_rates[older, -1]), "k.")
    right.set(title=f"Death rates in {history.years[-1]} and {last['year'].max()}", xlabel="Age")
    _as_log_percent(right)
    figure.legend(*left.get_legend_handles_labels(), loc="outside lower center", ncols=5)
    page.chart(figure, "Bands are 95% intervals. Some curves leave the chart.")
    latest = scores[scores["split"] == "in_sample"]
    page.table(
        latest.assign(
            model=latest["model"].map(MODELS),
            faults=latest["faults"].replace("", "plausible").str.capitalize(),
        ),
        {
            "model": "Model",
            "last_expectancy": ("Life expectancy at 65, year 50", number(1)),
            "slowest_improvement": ("Slowest yearly fall", percent(1)),
            "fastest_improvement": ("Fastest", percent(1)),
            "last_spread": ("Deviation of log rates, year 50", number(2)),
            "faults": "Verdict",
        },
    )


def mortality_page(results: Results) -> Page:
    page, model = start_page(results, "Mortality models"), results.read("mortality/model")
    if model is None:
        page.text("inputs.mortality_history is null, so no model is fitted.")
        return page
    if model["made_up"]:
        page.warning("Made-up data: this is the example's history, of no real population.")
    page.headlines(headline(results))
    history = History.from_cells(results.read("mortality/history"))
    scores, cells = results.read("mortality/scores"), results.read("mortality/predictions")
    shown = ["lee_carter", "lee_carter_forest", model["variant"]]
    page.section("Against the data")
    page.text(
        "The sexes are pooled. GP is a Gaussian process: 1 to 5 are those of Nexialog (2021). An "
        "error is the root mean square of errors in log rates. The likelihood is that of the "
        "tested cells together, given the fit. A cell is covered if it lies in its 95% interval."
    )
    if len(held := cells[cells["split"] == "hold_out"]):
        _add_ages(page, history, held, shown)
    _add_errors(page, cells, shown)
    for split in _SPLITS:
        _add_scores(page, scores, split)
    _add_forecast(page, results, history, shown)
    page.section("Checks")
    add_checks(page, results)
    add_provenance(page, results)
    return page
