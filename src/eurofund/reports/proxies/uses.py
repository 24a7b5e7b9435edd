"""What a supervised proxy is good for: time values, other generators, and cutting noise."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from eurofund.proxies.comparison import Comparison
from eurofund.proxies.sets import OWN, TEST
from eurofund.reports import charts
from eurofund.reports.formats import number, percent
from eurofund.reports.page import Page
from eurofund.reports.proxies.names import MODEL_NAMES, named
from eurofund.scenarios.estimates import half_width

_PARTS = ("rates", "equity", "property", "interaction", "total")


def add_time_value(page: Page, found: Comparison) -> None:
    page.section("Time value of options")
    engine = found.engine_time_value()
    if engine is None:
        page.text("It needs the central scenario: add its result, marked as `central`.")
        return
    page.text(
        "The mean over the test scenarios, less the central scenario, with no control variate. "
        + (
            "By factor, one market is random at a time."
            if "rates" in engine
            else "The split by risk factor needs runs that only our engine makes."
        )
    )
    rows = found.tables["time_value"]
    rows = rows.assign(error=rows["total"] - engine["total"])
    rows = named(rows, found.scale, *_PARTS, "error")
    rows["central"] = rows["central"].map({True: "with", False: "without"})
    true = {part: amount / found.scale for part, amount in engine.items()} | {"model": "Full run"}
    page.table(
        pd.concat([rows, pd.DataFrame([true])]),
        {"model": "Proxy", "data": "Training set", "central": "Central scenario"}
        | {part: (part.capitalize(), percent()) for part in _PARTS if part in engine}
        | {"error": ("Error", percent(3, signed=True))},
        total=True,
    )


def _draw_matrix(axes: Axes, rows: pd.DataFrame, column: str, limit: float) -> None:
    shown = rows.pivot(index="trained", columns="tested", values=column)
    shown = 100 * shown.loc[rows["trained"].unique(), rows["tested"].unique()]
    axes.imshow(shown.abs(), cmap="Oranges", vmin=0, vmax=160 * limit, aspect="auto", alpha=0.75)
    write = number(2, signed=column == "mean_error")
    for (row, place), value in np.ndenumerate(shown.to_numpy()):
        axes.text(place, row, write(value), ha="center", va="center", size=8)
    axes.set_xticks(range(shown.shape[1]), [name.replace(" ×", "\n×") for name in shown], size=8)
    axes.set_yticks(range(len(shown)), shown.index, size=8)
    axes.grid(visible=False)


def add_carry_over(page: Page, found: Comparison) -> None:
    page.section("From one generator to another")
    if "carry_over" not in found.tables:
        page.text("It needs our engine's results, and proxy_data.carry_over.")
        return
    rows = named(found.tables["carry_over"], found.scale, "rmse", "mean_error")
    rows["trained"] = rows["trained"].replace({"full": f"{OWN}, full set"})
    page.text(
        "Each proxy is trained on a set of the paper's size from one generator (rows), and tested "
        f"on new scenarios from each (columns). “{OWN.capitalize()}” is this closing's generator; "
        "each of the others changes one model, or is calibrated to scaled volatility quotes."
    )
    across = rows[(rows["trained"] != rows["tested"]) & ~rows["trained"].str.endswith("full set")]
    summary = across.assign(bias=across["mean_error"].abs()).groupby("model", sort=False)
    page.table(
        summary.agg(
            rmse=("rmse", "median"),
            worst=("rmse", "max"),
            bias=("bias", "median"),
            worst_bias=("bias", "max"),
            outside=("outside", "max"),
        ).reset_index(),
        {
            "model": "On another generator",
            "rmse": ("By scenario, median", percent()),
            "worst": ("Worst", percent()),
            "bias": ("On the mean, median", percent()),
            "worst_bias": ("Worst", percent()),
            "outside": ("Outside training, at most", percent(1)),
        },
    )
    figure, axes = charts.panels(2, len(MODEL_NAMES), height=2.0)
    for at, (name, own) in enumerate(rows.groupby("model", sort=False)):
        for each, column, title in zip(
            axes[2 * at :], ("rmse", "mean_error"), ("by scenario", "on the mean"), strict=False
        ):
            _draw_matrix(each, own, column, rows[column].abs().quantile(0.9))
            each.set_title(f"{name}: error {title}, %")
    page.chart(figure, "Trained on the row's generator, and tested on the column's.")


def add_control_variates(page: Page, found: Comparison) -> None:
    page.section("As a control variate")
    page.text(
        "The estimate is the proxy's mean over further scenarios that are not run, plus the mean "
        "of what it misses on those that are. It has no bias, however poor the proxy. More "
        "scenarios for the proxy narrow the interval, down to the last column. Sobol points "
        "already remove part of the variance, so intervals narrow less than its ratio suggests."
    )
    test, engine = found.sets.of(TEST), found.summary["engine"]
    plain = {"estimate": test.values.mean(), "ci95": float(half_width(test.values, test.batch))}
    others = [{"model": "None", "variance_ratio": 1.0} | plain]
    others += [{"model": "The engine's investment gains"} | engine] if engine else []
    rows = pd.concat([pd.DataFrame(others), named(found.tables["control"], 1.0)])
    page.table(
        rows.assign(**{name: rows[name] / found.scale for name in ("ci95", "correction_ci95")}),
        {
            "model": "Control",
            "variance_ratio": ("Variance divided by", number(1)),
            "estimate": ("Best Estimate", number()),
            "ci95": ("± at 95%", percent(3)),
            "correction_ci95": ("± with the proxy's mean known", percent(3)),
        },
    )
    if "estimate" not in found.tables["control"]:
        page.text("For the proxies' estimates, give scenarios that have no result, too.")
