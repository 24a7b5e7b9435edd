"""How well each supervised proxy predicts, and why."""

import numpy as np
from matplotlib.ticker import LogLocator, NullFormatter

from eurofund.proxies.comparison import Comparison
from eurofund.reports import charts
from eurofund.reports.formats import number, percent
from eurofund.reports.page import Page
from eurofund.reports.proxies.names import MODEL_NAMES, named

_LEVELS = np.linspace(0.01, 0.99, 50)


def _percent(share: float, _: float) -> str:
    return f"{round(100 * share, 6):g}%".replace("-", "−")


def _quantile_band(actual: np.ndarray) -> np.ndarray:
    """The 95% interval of each quantile, from the binomial law of its rank."""
    reach = 1.96 * np.sqrt(_LEVELS * (1 - _LEVELS) / len(actual))
    return np.quantile(actual, np.clip([_LEVELS - reach, _LEVELS + reach], 0, 1))


def add_errors(page: Page, found: Comparison) -> None:
    page.section("Errors")
    amounts = ("rmse", "mae", "worst", "mean_error", "mean_error_ci95")
    page.table(
        named(
            found.tables["errors"].sort_values("scenarios", kind="stable"), found.scale, *amounts
        ),
        {
            "model": "Proxy",
            "data": "Training set",
            "rmse": ("Root mean square", percent()),
            "mae": ("Mean absolute", percent()),
            "worst": ("Worst", percent(1)),
            "r2": ("R²", number(4)),
            "mean_error": ("On the mean", percent(3, signed=True)),
            "mean_error_ci95": ("± at 95%", percent(3)),
            "outside": ("Outside training", percent(1)),
        },
    )
    values = found.test_predictions().drop(columns="scenario") / found.scale
    actual, count = values["actual"].to_numpy(), len(MODEL_NAMES)
    real, (figure, axes) = np.quantile(actual, _LEVELS), charts.panels(count, 2, height=2.3)
    for at, (model, name) in enumerate(MODEL_NAMES.items()):
        top, bottom = axes[at], axes[count + at]
        top.plot(actual, values[model] - actual, ".", ms=1.5, alpha=0.5, rasterized=True)
        top.set(title=name, xlabel="Present value", ylabel="" if at else "Error")
        bottom.fill_between(
            real, *(_quantile_band(actual) - real), color=charts.SKY, alpha=0.3, lw=0
        )
        bottom.plot(real, np.quantile(values[model], _LEVELS) - real, color="black", lw=1)
        bottom.set(xlabel="True quantile", ylabel="" if at else "Predicted less true")
    for row in (axes[:count], axes[count:]):
        reach = max(max(np.abs(each.get_ylim())) for each in row)
        reach = min(reach, 4 * found.tables["errors"]["rmse"].max() / found.scale) or 1.0
        for each in row:
            each.axhline(0, color=charts.RED, lw=0.7)
            each.set_ylim(-reach, reach)
            each.yaxis.set_major_formatter(_percent)
            charts.as_percent(each.xaxis, 0)
    page.chart(
        figure,
        "Above, each test scenario's error; the worst may be off the scale. Below, the error on "
        "the quantiles from 1% to 99%, with the true quantiles' own 95% band.",
    )


def add_learning(page: Page, found: Comparison) -> None:
    page.section("Learning curves")
    curves = named(found.tables["learning"], found.scale, "train", "test")
    figure, axes = charts.panels(2)
    for each, column, title in zip(axes, ("test", "train"), ("Test", "Training"), strict=True):
        for name, rows in curves.groupby("model", sort=False):
            each.plot(rows["scenarios"], rows[column].clip(lower=1e-5), marker="o", label=name)
        each.set(title=f"{title} error", xlabel="Training scenarios", xscale="log", yscale="log")
        sizes = curves["scenarios"].unique()
        each.set_xticks(sizes, [f"{size:,}" for size in sizes])
        each.xaxis.set_minor_formatter(NullFormatter())
        each.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        each.yaxis.set_major_formatter(_percent)
        each.yaxis.set_minor_formatter(NullFormatter())
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside right center")
    page.chart(figure, "Root mean square. The two smaller sizes come from the paper's set.")


def add_drivers(page: Page, found: Comparison) -> None:
    page.section("What drives the prediction")
    drivers = named(found.tables["drivers"], found.scale, "change")
    drivers["label"] = drivers["market"].str.capitalize() + "\n" + drivers["years"]
    figure, (axes,) = charts.panels()
    for at, (name, rows) in enumerate(drivers.groupby("model", sort=False)):
        axes.bar(np.arange(len(rows)) + 0.16 * (at - 2), rows["change"], 0.16, label=name)
    axes.set_xticks(range(len(rows)), rows["label"])
    axes.grid(axis="x", visible=False)
    charts.as_percent(axes.yaxis)
    axes.legend()
    page.chart(
        figure,
        "How far the prediction moves (root mean square) when one market's shocks, in these years, "
        "are swapped with another scenario's. The others are inflation, currencies and dividends.",
    )


def add_search(page: Page, found: Comparison) -> None:
    page.section("Hyper-parameters")
    page.text(
        "The best of those tried, by cross-validation within the training set. The default "
        "cross-validates its own penalty as it fits."
    )
    search = found.tables["search"]
    search = search.assign(tried=search.groupby(["model", "data"])["rank"].transform("size"))
    page.table(
        named(search[search["rank"] == 1], found.scale, "mae"),
        {
            "model": "Proxy",
            "data": "Training set",
            "choice": "Chosen",
            "tried": "Tried",
            "mae": ("Mean absolute error", percent()),
        },
    )
