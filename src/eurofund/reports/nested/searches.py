"""The accelerator and simulated annealing."""

import pandas as pd
from matplotlib.ticker import StrMethodFormatter

from eurofund.reports import charts
from eurofund.reports.formats import number, percent
from eurofund.reports.nested.names import NAMES, gaps, named, over_scr, tail_size
from eurofund.reports.page import Page
from eurofund.reports.results import Results


def _add_ranks(page: Page, scenarios: pd.DataFrame, orderings: pd.DataFrame, tail: int) -> None:
    figure, panels = charts.panels(3, 2, height=2.7)
    worst = scenarios["rank"] <= tail
    for axes, (name, needed) in zip(
        panels, orderings.set_index("ordering")["needed"].items(), strict=True
    ):
        for chosen, colour, size in ((~worst, charts.BLUE, 2), (worst, charts.RED, 10)):
            shown = scenarios[chosen]
            axes.scatter(shown["rank"], shown[f"rank_{name}"], size, colour, lw=0, rasterized=True)
        axes.axhline(needed, color=charts.RED, lw=0.8)
        axes.set(title=NAMES[str(name)], xscale="log", yscale="log", xlabel="True rank")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    for axes in panels[::3]:
        axes.set(ylabel="Rank by the ordering")
    page.chart(figure, f"The {tail} worst scenarios are in red. A search must reach the red line.")


def add_section(page: Page, results: Results) -> None:
    orderings, searches = results.read("nested/orderings"), results.read("nested/searches")
    tail, trials = tail_size(results), results.parameters.nested.trials
    page.section("Valuing only the worst scenarios")
    page.text(
        f"The SCR needs only the {tail} worst values. An ordering guesses which they are. The "
        "first four are Vedani's (2016). The forward value is the value on the central scenario "
        "alone, so it misses the time value of the guarantees; the corrected one adds an estimate "
        "of that from each factor's shocks."
    )
    _add_ranks(page, results.read("nested/scenarios"), orderings, tail)
    inner = results.read("metrics/nested")["inner"]
    page.table(
        named(orderings, "ordering").assign(valuations=orderings["paths"] / inner),
        {
            "ordering": "Ordering",
            "needed": ("Rank to reach", number()),
            "paths": ("Paths spent on the ordering", number()),
            "valuations": ("In valuations", number()),
        },
    )
    searches = named(searches, "ordering").assign(
        gap=gaps(results, searches["scr"]), worst_gap=over_scr(results, searches["worst_gap"])
    )
    columns = {
        "valuations": ("Valuations", number()),
        "gap": ("Gap in the SCR", percent(2, signed=True)),
        "success_rate": ("Trials: success rate", percent(0)),
        "mean_valuations": ("Mean valuations", number()),
        "most_valuations": ("Most", number()),
        "worst_gap": ("Worst gap", percent(2, signed=True)),
    }
    page.subsection("The accelerator")
    page.text(
        "It values the scenarios in that order, a batch at a time, and stops when a batch leaves "
        f"the worst values as they were. Each of {trials} trials has its own seed, and redraws the "
        "outer scenarios from those of the full run. A trial succeeds if it finds their SCR "
        "exactly. A search that fails always understates it."
    )
    accelerated = searches[searches["method"] == "accelerator"]
    page.table(accelerated, {"batch": "Batch", "ordering": "Ordering"} | columns)
    page.subsection("Simulated annealing")
    page.text(
        "It walks at random over the ranks, takes out the worst scenario that it has seen, and "
        "starts again until it has the whole tail."
    )
    page.table(searches[searches["method"] == "annealing"], {"ordering": "Ordering"} | columns)
