"""The page of the generative proxies."""

from eurofund.proxies.closing_sets import TRAINING, VALIDATION
from eurofund.proxies.closings import YEARS_TRAINED
from eurofund.proxies.comparison import GenerativeComparison
from eurofund.proxies.costs import engine_seconds, generative_cost
from eurofund.proxies.sets import TEST
from eurofund.reports.formats import percent
from eurofund.reports.generative import fits, later
from eurofund.reports.generative.names import FAMILY_NAMES
from eurofund.reports.page import Headline, Page
from eurofund.reports.provenance import start_page
from eurofund.reports.proxy_costs import add_costs
from eurofund.reports.results import Results


def headlines(found: GenerativeComparison) -> list[Headline]:
    figures, error = found.metrics(), percent(signed=True)
    shown = {
        "best_estimate_error": ("Later Best Estimate", "error of the chain"),
        "best_estimate_error_shocked": ("Under shocks", "its worst error"),
        "discretionary_error_chain": ("Discretionary benefits", "the chain, on a known closing"),
        "discretionary_error_general": ("With the engine's accounts", "the general model"),
    }
    return [Headline(label, error(figures[key]), note) for key, (label, note) in shown.items()]


def _add_data(page: Page, found: GenerativeComparison) -> None:
    training, past = found.closings[found.closings["set"] == TRAINING], found.summary["past"]
    scenarios = training["scenarios"].sum()
    source = (
        f"your closings of {', '.join(past)}, and others made from them. The test is on this one"
        if past
        else f"this one, and others made from it by up to {YEARS_TRAINED} years of projection and "
        f"by moves of the market. The test is on a made closing {YEARS_TRAINED + 1} years later"
    )
    page.text(
        f"The models are trained on {len(training):,} closings, with {scenarios:,} "
        f"scenarios in all: {source}. The headline figures are those of the "
        f"{FAMILY_NAMES[found.better]}, the better generative model on the validation closings."
    )
    page.bullets(
        [
            "The chain is a proxy. From the scenarios, the balance sheet and one deterministic run "
            "of the guarantees, it generates the book yield, then the flexing coefficient, then "
            "the values.",
            "The general model is not one: it reads those two series from the engine's full run.",
        ]
    )


def _add_costs(page: Page, found: GenerativeComparison) -> None:
    horizon, lines = found.summary["horizon"], found.summary["lines"]
    used = found.closings[found.closings["set"].isin([TRAINING, VALIDATION])]
    runs, costs = int(used["scenarios"].sum()), {}
    for family, steps in found.tables["validation"].set_index("family")["steps"].items():
        cost = generative_cost(family, horizon, lines, len(used), runs, steps)
        costs[FAMILY_NAMES[family]] = (cost, runs, steps)
    tested = int(found.closings["scenarios"][found.closings["set"] == TEST].sum())
    add_costs(page, costs, "Steps, with the search", tested, engine_seconds(horizon, lines))


def generative_page(found: GenerativeComparison, results: Results) -> Page:
    page = start_page(results, "Generative proxies")
    page.headlines(headlines(found))
    _add_data(page, found)
    later.add_best_estimates(page, found)
    later.add_capital(page, found)
    later.add_closings(page, found)
    fits.add_distributions(page, found)
    fits.add_accounts(page, found)
    fits.add_ablation(page, found)
    fits.add_training(page, found)
    _add_costs(page, found)
    return page
