"""The look of all charts, and the kinds that several reports draw."""

import base64
import io
import textwrap
from collections.abc import Mapping
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, PercentFormatter

from eurofund.reports.formats import Format

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#6b7280", "#b8a900")
BLUE, ORANGE, GREEN, PINK, SKY, RED, GREY, OLIVE = COLOURS

_STYLE: Any = {
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "axes.titleweight": "bold",
    "font.size": 9,
    "grid.color": "#e5e7eb",
    "legend.frameon": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "eurofund",  # the same bytes each run
    "text.parse_math": False,  # users' text stays text
}


def panels(columns: int = 1, rows: int = 1, height: float = 3.0) -> tuple[Figure, list[Axes]]:
    """A figure as wide as the page, and its axes row by row. `height` is a row's, in inches."""
    mpl.rcParams.update(_STYLE)
    figure = Figure(figsize=(9.6, height * rows), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False).flat)


def as_percent(axis: Any, decimals: int | None = None) -> None:
    axis.set_major_formatter(PercentFormatter(1.0, decimals))


def in_millions(axis: Any) -> None:
    axis.set_major_formatter(
        FuncFormatter(lambda value, _: f"{value / 1e6:,.6g}".replace("-", "−"))
    )
    axis.set_label_text("€ million")


def fan(axes: Axes, quantiles: pd.DataFrame, title: str) -> None:
    """From the columns `year`, `q05`, `q25`, `q50`, `q75` and `q95`."""
    years = quantiles["year"]
    for low, high, opacity in (("q05", "q95", 0.15), ("q25", "q75", 0.3)):
        label = f"{int(low[1:])}% to {high[1:]}%"
        axes.fill_between(
            years, quantiles[low], quantiles[high], color=BLUE, alpha=opacity, lw=0, label=label
        )
    axes.plot(years, quantiles["q50"], color=BLUE, label="Median")
    axes.set(title=title, xlabel="Year")


def waterfall(
    axes: Axes,
    start: tuple[str, float],
    moves: Mapping[str, float],
    end: str,
    write_level: Format,
    write_move: Format,
) -> None:
    """From a named level, through its moves, to their sum. The axis is cut to show the moves."""
    levels = start[1] + np.cumsum([0.0, *moves.values()])
    margin = 0.35 * np.ptp(levels) or 0.01 * abs(start[1]) or 1.0
    floor = levels.min() - margin
    bottoms = np.array([floor, *levels[:-1], floor])
    tops = np.array([*levels, levels[-1]])
    colours = [BLUE, *(GREEN if move >= 0 else RED for move in moves.values()), BLUE]
    names = [textwrap.fill(name, 10, break_long_words=False) for name in (start[0], *moves, end)]
    axes.bar(range(len(names)), tops - bottoms, bottom=bottoms, color=colours)
    texts = [write_level(levels[0]), *map(write_move, moves.values()), write_level(levels[-1])]
    for place, (text, top) in enumerate(zip(texts, np.maximum(tops, bottoms), strict=True)):
        axes.annotate(text, (place, top), (0, 2), textcoords="offset points", ha="center", size=8)
    axes.set_xticks(range(len(names)), names, size=7.5, rotation=30)
    axes.set_ylim(floor, levels.max() + margin / 2)
    axes.grid(axis="x", visible=False)


def data_address(figure: Figure) -> str:
    """The figure as an SVG image that a page can embed."""
    image = io.BytesIO()
    figure.savefig(image, format="svg", dpi=130, metadata={"Date": None, "Creator": None})
    return "data:image/svg+xml;base64," + base64.b64encode(image.getvalue()).decode()
