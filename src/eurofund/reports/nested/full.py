"""The full calculation, and the shortcuts at a glance."""

import pandas as pd

from eurofund.reports import charts
from eurofund.reports.formats import euros, number, percent, share_of
from eurofund.reports.nested.names import NAMES, gaps, over_scr, tail_size
from eurofund.reports.page import Headline, Page
from eurofund.reports.results import Results

_SHOWN = 10  # of the worst scenarios
_SIGNED = percent(2, signed=True)
_MARKETS = {
    "equity_return": ("Equity", percent(1, signed=True)),
    "property_return": ("Property", percent(1, signed=True)),
    "rate_1y": ("1-year rate", percent(2)),
    "rate_10y": ("10-year rate", percent(2)),
    "government_spread_change": ("Government spread", _SIGNED),
    "corporate_spread_change": ("Corporate spread", _SIGNED),
}


def _interval(figures: dict) -> str:
    low, high = figures["scr_nested_low"], figures["scr_nested_high"]
    return f"at least {euros(low)}" if high is None else f"{euros(low)} to {euros(high)}"


def headline(results: Results) -> list[Headline]:
    figures = results.read("metrics/nested")
    return [
        Headline("Nested SCR", euros(figures["scr_nested"]), f"95%: {_interval(figures)}"),
        Headline("Net asset value", euros(figures["net_asset_value"]), "after tax"),
        Headline(
            "Accelerator",
            euros(figures["scr_accelerated"]),
            f"{figures['valuations_accelerated']:,} of {figures['outer']:,} valuations",
        ),
        Headline("Least-squares Monte Carlo", euros(figures["scr_lsmc"])),
    ]


def add_summary(page: Page, results: Results) -> None:
    figures, settings = results.read("metrics/nested"), results.parameters.nested
    if figures["scr_accelerated"] != figures["scr_nested"]:
        page.warning(
            "The accelerator stopped too early, and understates the SCR. Raise nested.batch, or "
            "choose another nested.ordering from the table of searches."
        )
    page.section("Each shortcut against the full run")
    inner, proxies = figures["inner"], results.read("nested/proxies")
    proxies = proxies[proxies["design"] == settings.design].set_index("method")
    ordering = results.read("nested/orderings").set_index("ordering")["paths"][settings.ordering]
    lsmc = proxies.loc["lsmc"]
    rows = [
        ("Full nested simulation", figures["scr_nested"], figures["outer"] * inner),
        (
            f"Accelerator, by the {NAMES[settings.ordering].lower()}",
            figures["scr_accelerated"],
            figures["valuations_accelerated"] * inner + ordering,
        ),
        *((NAMES[str(name)], row["scr"], row["paths"]) for name, row in proxies.iterrows()),
        (
            "Least-squares Monte Carlo and metamodel",
            figures["scr_metamodel"],
            lsmc["paths"] + lsmc["validation_points"] * inner,
        ),
    ]
    table = pd.DataFrame(rows, columns=["method", "scr", "paths"])
    page.table(
        table.assign(gap=gaps(results, table["scr"]), share=table["paths"] / rows[0][2]),
        {
            "method": "Method",
            "scr": ("SCR", euros),
            "gap": ("Gap", _SIGNED),
            "paths": ("Risk-neutral paths", number()),
            "share": ("Of the full run's", percent(1)),
        },
    )
    page.text(
        "All use the same outer scenarios and the same inner table, so a gap is the shortcut's "
        "own error. The accelerator's paths include those spent on its ordering. The proxies are "
        f"those of the design named {NAMES[settings.design]} below."
    )


def _add_errors(page: Page, results: Results) -> None:
    figures, sizes = results.read("metrics/nested"), results.read("nested/inner_sizes")
    scr = figures["scr_nested"]
    page.subsection("Sampling errors")
    page.bullets(
        [
            f"Outer scenarios: with 95% confidence, the SCR is {_interval(figures)}.",
            f"Inner table: ± {euros(figures['inner_ci95'])} at 95% "
            f"({share_of(figures['inner_ci95'], scr)} of the SCR). All outer scenarios share this "
            "error, so more of them do not reduce it.",
            f"Bias from inner noise: {euros(figures['inner_bias'])} "
            f"({share_of(figures['inner_bias'], scr)}). It is not deducted.",
        ]
    )
    page.table(
        sizes.assign(
            inner=sizes["share"] * figures["inner"],
            bias=over_scr(results, sizes["bias"]),
        ),
        {
            "inner": ("With this many inner scenarios", number()),
            "bias": ("Bias of the SCR", _SIGNED),
        },
    )


def add_full_run(page: Page, results: Results) -> None:
    figures, tail = results.read("metrics/nested"), tail_size(results)
    scenarios = results.read("nested/scenarios").sort_values("rank")
    page.section("The full calculation")
    page.text(
        f"The fund is carried through one year in each of {figures['outer']:,} real-world "
        f"scenarios, then valued on {figures['inner']:,} risk-neutral ones. The loss is today's "
        "net asset value less that value, discounted, with the year's dividend. The SCR is the "
        f"loss of rank {tail}, for a confidence of {100 * results.parameters.nested.confidence:g}%."
        " It covers equity, property, rates and spreads. It leaves out life, default, currency and "
        "operational risks, volatility and the risk margin, so it is not the standard formula's."
    )
    figure, (spread, shocks) = charts.panels(2)
    spread.hist(scenarios["loss"], bins=60, color=charts.BLUE)
    spread.axvline(figures["scr_nested"], color=charts.RED, label="SCR")
    spread.set(title="Loss over the year", ylabel="Scenarios")
    spread.legend()
    losses = results.read("nested/sensitivities")
    rows = -losses.index.to_numpy()
    for shift, side, label in ((0.2, "down", "Falls"), (-0.2, "up", "Rises")):
        shocks.barh(rows + shift, losses[side], 0.4, label=label)
    shocks.set_yticks(rows, losses["factor"].str.replace("_", " ").str.capitalize())
    shocks.set(title="Loss from each pure factor")
    shocks.legend()
    for axes in (spread, shocks):
        charts.in_millions(axes.xaxis)
    page.chart(
        figure,
        "Each pure factor moves as rarely as the quantile. Those listed above it stay still, and "
        "those below follow it as their correlations say.",
    )
    page.subsection("The worst scenarios")
    shown = scenarios[(scenarios["rank"] <= _SHOWN) | (scenarios["rank"] == tail)]
    columns: dict = {"rank": "Rank", "scenario": "Scenario", "loss": ("Loss", euros)}
    page.table(shown, columns | _MARKETS)
    _add_errors(page, results)
