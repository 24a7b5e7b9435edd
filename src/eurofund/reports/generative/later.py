"""The chain on a closing that it has not seen."""

from matplotlib.ticker import NullFormatter

from eurofund.proxies.closing_sets import HOLD_OUT
from eurofund.proxies.comparison import GenerativeComparison
from eurofund.proxies.sets import CENTRAL, TEST
from eurofund.reports import charts
from eurofund.reports.formats import euros, number, percent
from eurofund.reports.generative.names import FAMILY_NAMES, named
from eurofund.reports.page import Page

_ERROR = percent(signed=True)


def add_best_estimates(page: Page, found: GenerativeComparison) -> None:
    page.section("A closing that has not been run")
    page.text(
        "The chain's Best Estimate, centrally and under the standard formula's shocks. The engine "
        "and the chain have the same scenarios and the same estimator, so the error is the chain's "
        "alone. The last columns are what a closing would publish, with the engine's control "
        "variates; they differ from the first by Monte Carlo noise."
    )
    rows = found.tables["best_estimates"]
    own = rows[rows["family"] == found.better].set_index("case")
    errors = rows.pivot(index="case", columns="family", values="error")
    closing = found.closings[found.closings["set"] == TEST].set_index("case")
    table = own.join(errors).join(closing[["best_estimate", "best_estimate_ci95"]])
    page.table(
        named(table.reset_index()),
        {
            "case": "Case",
            "engine": ("Engine", number()),
            "chain": (FAMILY_NAMES[found.better], number()),
            **{family: (f"Error, {name}", _ERROR) for family, name in FAMILY_NAMES.items()},
            "best_estimate": ("Closing", number()),
            "best_estimate_ci95": ("± at 95%", number()),
        },
    )
    if len(beyond := named(own[own["outside"] > 0.05].reset_index())):
        page.warning(
            f"The fund or its scenarios lie outside the range of training in: "
            f"{', '.join(beyond['case'])}."
        )


def add_capital(page: Page, found: GenerativeComparison) -> None:
    before, true = found.central(HOLD_OUT), found.central(TEST)["scr"]
    page.subsection("Proportional SCR")
    page.text(
        f"The paper scales the last known SCR, {euros(before['scr'])}, by the change in the Best "
        f"Estimate. The true SCR of the later closing, by the standard formula, is {euros(true)}. "
        "The first row's error belongs to that rule alone; a proxy only adds its own."
    )
    page.table(
        named(found.capital()),
        {
            "source": "Best Estimate from",
            "scr": ("Proportional SCR", number()),
            "error": ("Against the true SCR", percent(1, signed=True)),
            "from_proxy": ("Due to the proxy", _ERROR),
        },
    )


def add_closings(page: Page, found: GenerativeComparison) -> None:
    page.subsection("Error against the number of closings")
    rows = found.tables["closings"]
    figure, axes = charts.panels(2)
    titles = {"error": "Best Estimate", "discretionary_error": "Mean discretionary benefits"}
    for each, (column, title) in zip(axes, titles.items(), strict=True):
        sizes = rows[column].abs().groupby(rows["closings"])
        central = rows[rows["case"] == CENTRAL]
        each.plot(central["closings"], central[column].abs(), marker="o", label="Central")
        each.plot(sizes.max(), marker="o", label="Worst case")
        each.set(title=title, xlabel="Closings in training", xscale="log", ylim=(0, None))
        each.set_xticks(central["closings"], map(str, central["closings"]))
        each.xaxis.set_minor_formatter(NullFormatter())
        charts.as_percent(each.yaxis)
        each.legend()
    first, counted = rows.iloc[0], "Each of your closings comes with those made from it. "
    page.chart(
        figure,
        counted
        * bool(found.summary["past"])
        + f"The {FAMILY_NAMES[first['family']]} chain's absolute error on the later closing. Each "
        f"point has a shorter training, of {first['steps']:,} steps.",
    )
