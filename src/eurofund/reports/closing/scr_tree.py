"""The SCR tree, as a picture and as a table."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from eurofund.reports import charts
from eurofund.reports.formats import euros, number
from eurofund.reports.page import Page

_LABELS = {
    "bscr": "Basic SCR",
    "default": "Counterparty default",
    "interest": "Interest rates",
    "interest_up": "Up",
    "interest_down": "Down",
    "equity_type1": "Type 1",
    "equity_type2": "Type 2",
    "cash": "Cash at bank",
    "lapse_up": "Up",
    "lapse_down": "Down",
    "mass_lapse": "Mass",
}
_COLUMNS = {"market": 0.17, "default": 0.5, "life": 0.83}  # across the picture
_HALF_WIDTH = 0.135


def label(charge: str) -> str:
    currency = charge.removeprefix("currency_")
    return currency if currency != charge else _LABELS.get(charge, charge.capitalize())


def _box(axes: Axes, x: float, y: float, title: str, amounts: str, colour: str) -> None:
    for face, opacity in (("white", 1.0), (colour, 0.2)):
        axes.bar(x, 0.8, 2 * _HALF_WIDTH, y - 0.4, color=face, alpha=opacity, zorder=3)
    axes.text(x, y - 0.16, title, ha="center", va="center", weight="bold", zorder=4)
    axes.text(x, y + 0.19, amounts, ha="center", va="center", zorder=4)


def _link(axes: Axes, xs: list[float], ys: list[float]) -> None:
    axes.plot(xs, ys, color=charts.GREY, lw=0.8)


def _draw(axes: Axes, charges: pd.DataFrame, figures: dict[str, Any]) -> None:
    def both(row: Any) -> str:
        return f"{euros(row['gross'])} gross, {euros(row['net'])} net"

    by_name = charges.set_index("charge")
    left, middle, right = _COLUMNS.values()
    absorbed = (
        f"{euros(figures['adjustment_tp'])} provisions, {euros(figures['adjustment_tax'])} tax"
    )
    _box(axes, middle, 0, "SCR", euros(figures["scr"]), charts.RED)
    _box(axes, left, 1.2, "Losses absorbed", absorbed, charts.GREEN)
    _box(axes, middle, 1.2, label("bscr"), both(by_name.loc["bscr"]), charts.ORANGE)
    _box(axes, right, 1.2, "Operational", euros(figures["operational"]), charts.ORANGE)
    for top in (0.0, 1.2):
        for x in _COLUMNS.values():
            _link(axes, [middle, middle, x, x], [top, top + 0.6, top + 0.6, top + 1.2])
    for module, x in _COLUMNS.items():
        _box(axes, x, 2.4, label(module), both(by_name.loc[module]), charts.BLUE)
        risks = by_name[by_name["parent"] == module]
        for place, (name, row) in enumerate(risks.iterrows()):
            y, spine = 3.35 + 0.92 * place, x - _HALF_WIDTH - 0.015
            _link(axes, [x, spine, spine, x], [2.4, 2.4, y, y])
            title = label(str(name))
            if name in ("interest", "lapse"):
                kept = charges["charge"][(charges["parent"] == name) & charges["retained"]].item()
                title += f" ({label(kept).lower()})"
            _box(axes, x, y, title, both(row), charts.SKY)
    axes.set(xlim=(0, 1), ylim=(8.45, -0.5))
    axes.axis("off")


def add_tree(page: Page, charges: pd.DataFrame, figures: dict[str, Any]) -> None:
    figure, (axes,) = charts.panels(height=4.9)
    _draw(axes, charges, figures)
    page.chart(figure, "Gross charges hold discretionary benefits fixed; net ones let them react.")
    effects = ["assets", "guaranteed", "discretionary"]
    names = [
        "    " * row["level"] + label(row["charge"]) + " (not retained)" * (not row["retained"])
        for row in charges.to_dict("records")
    ]
    rows = charges.assign(charge=names, **{k: charges[k].where(charges["leaf"]) for k in effects})
    below = {
        "Operational": "operational",
        "Absorbed by technical provisions": "adjustment_tp",
        "Absorbed by deferred taxes": "adjustment_tax",
        "SCR": "scr",
    }
    totals = pd.DataFrame({"charge": list(below), "gross": [figures[k] for k in below.values()]})
    change = number(signed=True)
    page.table(
        pd.concat([rows, totals]),
        {
            "charge": "Charge",
            "gross": ("Gross", number()),
            "net": ("Net", number()),
            "assets": ("Change in assets", change),
            "guaranteed": ("In guaranteed benefits", change),
            "discretionary": ("In discretionary benefits", change),
        },
        total=True,
    )
