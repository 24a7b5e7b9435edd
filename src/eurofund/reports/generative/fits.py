"""Generated distributions against real ones, and how the models were trained."""

import numpy as np
from matplotlib.axes import Axes

from eurofund.proxies.closing_sets import HOLD_OUT
from eurofund.proxies.comparison import GenerativeComparison
from eurofund.proxies.distributions import density, grid_for
from eurofund.reports import charts
from eurofund.reports.formats import number, percent
from eurofund.reports.generative.names import FAMILY_NAMES, named
from eurofund.reports.page import Page

_ERROR = percent(signed=True)
_MEASURES = {
    "mean": ("Mean", _ERROR),
    "std": ("Deviation", _ERROR),
    "q1": ("Q1", _ERROR),
    "q3": ("Q3", _ERROR),
    "iqr": ("Q3 − Q1", _ERROR),
    "l2": ("L2", percent(1)),
    "ks_p_value": ("KS p-value", number(2)),
    "rmse": ("By scenario", percent(1)),
}
_LEVELS = np.linspace(0.005, 0.995, 100)


def _draw_densities(axes: Axes, real: list, made: dict[str, list], title: str) -> None:
    grid = grid_for(np.array(real))
    axes.fill_between(grid, density(np.array(real), grid), color="#d1d5db", lw=0, label="Engine")
    for name, values in made.items():
        axes.plot(grid, density(np.array(values), grid), lw=1.1, label=name)
    axes.set(title=title, yticks=[])


def add_distributions(page: Page, found: GenerativeComparison) -> None:
    page.section("Discretionary benefits")
    page.text(
        "Relative errors of the generated distribution: on new scenarios of the last known "
        "closing, and on the later one. L2 is the distance between the densities, over the real "
        "one's norm. The Kolmogorov-Smirnov test takes the samples as independent, which flatters "
        "them. The engine has no noise of its own, so a good model's two draws for one scenario "
        "hardly differ."
    )
    rows, samples = named(found.tables["distributions"]), found.tables["samples"]
    for model, title in (("chain", "The chain"), ("general", "The general model")):
        page.subsection(title)
        page.table(
            rows[rows["model"] == model].sort_values("set", kind="stable"),
            {"set": "Closing", "family": "Model"}
            | _MEASURES
            | {"spread": ("Between draws", percent(2))},
        )
        own = named(samples[(samples["model"] == model) & (samples["set"] == HOLD_OUT)])
        real, made = own["real"].iloc[0], dict(zip(own["family"], own["made"], strict=True))
        figure, (left, right) = charts.panels(2, height=2.7)
        _draw_densities(left, real, made, "Density")
        true = np.quantile(real, _LEVELS)
        right.plot(true, true, color=charts.GREY, lw=0.8)
        for values in made.values():
            right.plot(true, np.quantile(values, _LEVELS), ".", ms=3)
        right.set_title("Generated quantiles against the engine's")
        for axis in (left.xaxis, right.xaxis, right.yaxis):
            charts.in_millions(axis)
        left.legend()
        page.chart(figure, "By scenario, on the last known closing.")


def add_accounts(page: Page, found: GenerativeComparison) -> None:
    page.section("The chain's sub-models")
    groups = named(found.tables["accounts"]).groupby(["account", "year"])
    figure, axes = charts.panels(len(groups) // 2, 2, height=2.1)
    for each, ((account, year), rows) in zip(axes, groups, strict=True):
        made = dict(zip(rows["family"], rows["made"], strict=True))
        _draw_densities(each, rows["real"].iloc[0], made, f"{account}, year {year}")
        charts.as_percent(each.xaxis)
        each.locator_params("x", nbins=5)
    axes[0].legend()
    page.chart(
        figure,
        "Densities on the later closing. The flexing coefficient is the reserve over that of the "
        "deterministic run.",
    )


def add_ablation(page: Page, found: GenerativeComparison) -> None:
    page.section("Ablation of inputs")
    page.text(
        "The general model starts from noise: each input is that of another scenario. The true "
        "ones are then added in the paper's order, with no new training."
    )
    page.table(named(found.tables["ablation"]), {"family": "Model", "added": "Inputs"} | _MEASURES)
    samples = found.tables["samples"]
    real = samples["real"][samples["set"] == HOLD_OUT].iloc[0]
    groups = named(found.tables["ablation_samples"]).groupby("added", sort=False)
    figure, axes = charts.panels(len(groups), height=2.1)
    for each, (added, rows) in zip(axes, groups, strict=True):
        _draw_densities(each, real, dict(zip(rows["family"], rows["made"], strict=True)), added)
        charts.in_millions(each.xaxis)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    page.chart(figure, "Densities of discretionary benefits as inputs are added.")


def add_training(page: Page, found: GenerativeComparison) -> None:
    page.section("Training")
    losses = named(found.tables["losses"])
    panels = [(family, "error", f"{name}: error") for family, name in FAMILY_NAMES.items()]
    panels += [("cvae", "divergence", "CVAE: divergence from the prior")]
    panels += [("wgan", side, f"WGAN: {side}'s loss") for side in ("critic", "generator")]
    figure, axes = charts.panels(3, 2, height=2.2)
    for each, (family, loss, title) in zip(axes, panels, strict=True):
        rows = losses[(losses["family"] == FAMILY_NAMES[family]) & (losses["loss"] == loss)]
        for link, values in zip(rows["link"], rows["values"], strict=True):
            each.plot(np.linspace(0, 1, len(values) + 1)[1:], values, label=link)
        positive = loss == "error" and min(map(min, rows["values"])) > 0
        each.set(title=title, yscale="log" if positive else "linear")
        if positive:
            each.yaxis.set(
                major_formatter=lambda value, _: f"{value:g}", minor_formatter=lambda *_: ""
            )
        charts.as_percent(each.xaxis)
    axes[0].legend()
    page.chart(figure, "Each link's losses, over its training.")
    if "search" in found.tables:
        page.subsection("Search")
        page.text(
            "Optuna's trials, on a shorter training. The score is the chain's error by scenario on "
            "the validation closings, over the reserves. Each model keeps its lowest."
        )
        page.table(
            named(found.tables["search"]),
            {
                "family": "Model",
                "trial": "Trial",
                "choice": "Tried",
                "score": ("Score", percent(3)),
            },
        )
