"""How the choices within k-means move its error."""

import pandas as pd

from eurofund.reports import charts
from eurofund.reports.compression.against_book import keeps_every_line, per_10000
from eurofund.reports.formats import number
from eurofund.reports.page import Page
from eurofund.reports.results import Results

_QUARTILES = {"index_q25": "lower quartile", "index_q50": "median", "index_q75": "upper quartile"}
_CLUSTERS = {"largest": "Largest point", "median": "Median gap", "worst": "Widest gap"}


def _add_choices(page: Page, choices: pd.DataFrame) -> None:
    choices[list(_QUARTILES)] = choices[list(_QUARTILES)].where(choices["indices"] > 0, axis=0)
    for choice, rows in choices.groupby("choice"):
        page.table(
            rows,
            {
                "name": str(choice).capitalize(),
                "points": ("Points", number()),
                "line_error": ("Against the lines, per 10,000", per_10000),
                **{name: (f"Index: {label}", number(3)) for name, label in _QUARTILES.items()},
            },
        )
    page.text(
        "Each row changes one setting. The index is Davies and Bouldin's, by class and sex, in the "
        "row's own distance: lower is better. The distance cort never falls below 0.37, so its "
        "index does not compare with the others."
    )


def add_section(page: Page, results: Results) -> None:
    page.section("Choices within k-means")
    if keeps_every_line(results):
        page.text("So that the choices matter, this section keeps only the paper's share of lines.")
    _add_choices(page, results.read("compression/kmeans_choices"))
    taylor, gaps = (results.read(f"compression/kmeans_{name}") for name in ("taylor", "gaps"))
    figure, (by_coefficient, by_point) = charts.panels(2)
    by_coefficient.plot(taylor["coefficient"], 1e4 * taylor["line_error"], marker="o", ms=4)
    by_coefficient.ticklabel_format(useOffset=False)
    by_coefficient.set(
        title="Error against the lines", xlabel="Taylor coefficient", ylabel="Per 10,000"
    )
    by_point.plot(gaps["lines"], gaps["gap"], ".", ms=3, alpha=0.5, rasterized=True)
    by_point.set(title="Each point's gap to its centroid", xlabel="Lines in the point")
    by_point.set_ylabel("Sum of absolute differences")
    best = taylor["coefficient"][taylor["line_error"].idxmin()]
    page.chart(
        figure,
        f"The coefficient is set to {results.parameters.compression.kmeans.taylor:g}; of those "
        f"tried, {best:g} does best. Gaps are between curves of exit probabilities.",
    )
    curves = results.read("compression/kmeans_curves")
    if curves.empty:
        page.text("No point merges several lines, so each is its own centroid.")
        return
    figure, panels = charts.panels(len(_CLUSTERS), height=2.6)
    for axes, (cluster, title) in zip(panels, _CLUSTERS.items(), strict=True):
        rows = curves[curves["cluster"] == cluster]
        axes.plot(rows["year"], rows["centroid"], label="Centroid")
        axes.plot(rows["year"], rows["point"], "--", label="Model point")
        axes.set(title=title, xlabel="Year")
        charts.as_percent(axes.yaxis)
    panels[0].legend()
    page.chart(figure, "Exit probabilities of three model points, against their centroids.")
