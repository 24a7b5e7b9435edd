"""The page of the supervised proxies."""

from eurofund.proxies.comparison import Comparison
from eurofund.proxies.costs import engine_seconds, supervised_cost
from eurofund.proxies.sets import FULL, PAPER, TEST
from eurofund.proxies.study import DEFAULT, MODELS
from eurofund.reports.formats import euros, percent
from eurofund.reports.page import Headline, Page
from eurofund.reports.provenance import start_page
from eurofund.reports.proxies import errors, uses
from eurofund.reports.proxies.names import MODEL_NAMES
from eurofund.reports.proxy_costs import add_costs
from eurofund.reports.results import Results


def headlines(found: Comparison) -> list[Headline]:
    figures, share = found.metrics(), percent()
    best = min((m for m in MODELS if m != DEFAULT), key=lambda model: figures[f"rmse_{model}"])
    shown = [
        Headline("Default's error", share(figures["rmse_default"]), "by scenario, of the estimate"),
        Headline("Best of the paper's four", share(figures[f"rmse_{best}"]), MODEL_NAMES[best]),
        Headline("Best on equal data", share(figures["rmse_best_on_equal_data"]), "of those four"),
    ]
    if "tvog_error" in figures:
        error = percent(3, signed=True)(figures["tvog_error"])
        shown.append(Headline("Default's time value", error, "error, of the estimate"))
    return shown


def _add_data(page: Page, found: Comparison) -> None:
    sets, ours = found.sets, found.summary["engine"] is not None
    source = "the engine" if ours else "your model"
    more = "adds others at mixed volatilities, down to none" if ours else "has all the others too"
    page.text(
        f"Each proxy predicts a scenario's present value, as {source} gives it. The paper's set "
        f"has {len(sets.of(PAPER)):,} scenarios. The full set, of {len(sets.of(*FULL)):,}, {more}. "
        f"The test is on {len(sets.of(TEST)):,} scenarios that no proxy has seen, whose mean is "
        f"{euros(found.scale)}: errors are shares of it. Unless a table says otherwise, the "
        "default has the full set, and the paper's four have the paper's."
    )


def _add_costs(page: Page, found: Comparison) -> None:
    horizon, engine = found.summary["horizon"], found.summary["engine"]
    lines = engine and engine["lines"]
    costs = {
        MODEL_NAMES[model]: (supervised_cost(model, horizon, lines, runs, fitted), runs, fitted)
        for model, runs, fitted in found.headline("errors")[["scenarios", "fitted"]].itertuples()
    }
    each = engine_seconds(horizon, lines) if engine else None
    add_costs(page, costs, "Scenarios fitted", len(found.sets.of(TEST)), each)


def proxies_page(found: Comparison, results: Results) -> Page:
    page = start_page(results, "Supervised proxies")
    page.headlines(headlines(found))
    _add_data(page, found)
    errors.add_errors(page, found)
    errors.add_learning(page, found)
    errors.add_drivers(page, found)
    uses.add_time_value(page, found)
    uses.add_carry_over(page, found)
    uses.add_control_variates(page, found)
    _add_costs(page, found)
    errors.add_search(page, found)
    return page
