"""The move between two closings, as text and as a page."""

import pandas as pd

from eurofund.reports import charts
from eurofund.reports.formats import Format, euros, number, percent
from eurofund.reports.page import Page

_FIGURES = {
    "best_estimate": "Best Estimate",
    "own_funds": "Own funds",
    "scr": "SCR",
    "ratio": "Ratio",
}
_MEANINGS = (
    "Market: the curve, the volatilities and the symmetric adjustment. The old holdings are "
    "repriced for the curve, and for the equity and property indices.",
    "Book: the policies. Holdings grow or shrink with the reserves.",
    "Assets: the real holdings and balance sheet, so trades, spreads and the period's result.",
    "Assumptions: products, surrender and mortality tables, and the fund's rules.",
    "Model: the scenario generator, its seed, the valuation mode and the regime.",
    "Remainder: what revaluing both closings today does not reproduce of their stored figures. "
    "It comes from a change of release, or from compressed model points.",
)


def _writer(name: str, signed: bool) -> Format:
    return percent(1, signed=signed) if name == "ratio" else number(signed=signed)


def movement_table(moves: pd.DataFrame, old: str, new: str) -> pd.DataFrame:
    """As text."""
    steps = [old, *moves["step"][1:-1].str.capitalize(), new]
    written = {
        title: [_writer(name, 0 < at < len(moves) - 1)(v) for at, v in enumerate(moves[name])]
        for name, title in _FIGURES.items()
    }
    return pd.DataFrame({"Step": steps, **written})


def movement_page(moves: pd.DataFrame, old: str, new: str) -> Page:
    page = Page("Why the figures moved", f"From {old} to {new}. Amounts are in euros.")
    figure, panels = charts.panels(2, 2, height=3.0)
    for axes, (name, title) in zip(panels, _FIGURES.items(), strict=True):
        amounts = moves[name].fillna(0).round(9 if name == "ratio" else 0).tolist()
        steps = dict(zip(moves["step"][1:-1].str.capitalize(), amounts[1:-1], strict=True))
        writers = (percent(0), _writer(name, True)) if name == "ratio" else (euros, euros)
        charts.waterfall(axes, ("From", amounts[0]), steps, "To", *writers)
        axes.set_title(title)
        (charts.as_percent if name == "ratio" else charts.in_millions)(axes.yaxis)
    page.chart(figure, "Each step is a full revaluation, after the steps to its left.")
    page.table(movement_table(moves, old, new), total=True, figures=tuple(_FIGURES.values()))
    page.bullets(_MEANINGS)
    return page
