"""The proxies' errors at full size, and the constants from which their pages estimate seconds."""

import time

from benchmarks.common import Measure, example, reference, seconds
from eurofund.alm import project
from eurofund.market.risk_free import basic_curve
from eurofund.parameters import Parameters
from eurofund.proxies import GenerativeProxy, closing_data, costs, scenario_paths
from eurofund.proxies.closing_sets import ClosingPlan
from eurofund.proxies.closings import Closing, made_closings
from eurofund.proxies.comparison import Comparison, GenerativeComparison, as_tables
from eurofund.proxies.engine_sets import EngineSets
from eurofund.proxies.fitted import extrapolating
from eurofund.proxies.generative import FAMILIES
from eurofund.proxies.generative_study import GenerativeStudy
from eurofund.proxies.study import DEFAULT, MODELS, Study

SETTINGS = Parameters(valuation_date="2025-12-31")
SHARE = "% of the Best Estimate"


def findings(studies):
    for study in studies:
        study.run()
        yield study.findings


def supervised(inputs, table, settings=SETTINGS):
    maker = EngineSets(inputs.fund(), table, settings.scenarios, settings.proxy_data)
    sets = maker.made(inputs.models, {})
    tables = as_tables(findings(Study(model, sets, settings.proxies) for model in MODELS))
    figures, name = Comparison(tables, sets.results, maker.summary(sets)).metrics(), inputs.name
    ours, four = figures["rmse_default"], [model for model in MODELS if model != DEFAULT]
    yield Measure(f"{name}, default's error", 100 * ours, SHARE, at_most=1)
    for model in four:
        yield Measure(f"{name}, {model} as in the paper", 100 * figures[f"rmse_{model}"], SHARE)
    best = min(figures[f"rmse_{model}"] for model in four)
    yield Measure(f"{name}, default over the best of them", ours / best, at_most=0.5)
    equal = ours / figures["rmse_best_on_equal_data"]
    yield Measure(f"{name}, default over the best on equal data", equal, at_most=1)
    yield Measure(f"{name}, time value", 100 * abs(figures["tvog_error"]), SHARE, at_most=0.1)


def generative(inputs, table, settings=SETTINGS):
    adjustment = table.curve.spots - basic_curve(inputs.curves).spots
    today = Closing(inputs.fund(), table.curve, inputs.models, adjustment)
    rules = (settings.proxy_data, settings.solvency, 2016)
    plan = ClosingPlan(today, table, settings.scenarios, [], *rules)
    sets, start = plan.made(), time.process_time()
    tables = as_tables(findings(GenerativeStudy(f, sets, settings.generative) for f in FAMILIES))
    minutes = (time.process_time() - start) / 60
    found = GenerativeComparison(tables, sets.closings, plan.summary())
    figures, name = found.metrics(), f"{inputs.name}, {found.better}"
    for key, limit in (
        ("discretionary_error_general", 0.5),
        ("discretionary_error_chain", 0.5),
        ("best_estimate_error", 0.3),
        ("best_estimate_error_shocked", 0.3),
    ):
        yield Measure(f"{name}, {key.replace('_', ' ')}", 100 * abs(figures[key]), "%", None, limit)
    yield Measure(
        f"{name}, proportional SCR over true", figures["scr_proportional"] / figures["scr"]
    )
    yield Measure(f"{inputs.name}, all generative training", minutes, "CPU minutes, for two cores")


def constants(inputs, count=2048, steps=200):
    """Measured time over what the pages would estimate."""

    def against(label, function, microseconds, repeats=2):
        ratio = seconds(function, repeats=repeats) / (50e-6 * microseconds)
        return Measure(f"{label}, over its estimate", ratio, at_least=1 / 3, at_most=3)

    fund, table = inputs.fund(), inputs.scenarios(count)
    paths, data = scenario_paths(table), closing_data(fund, table)
    yield against("generating", lambda: inputs.scenarios(count), count * costs.GENERATING)
    projecting = costs.PROJECTING + costs.PROJECTING_A_LINE * len(fund.book.lines)
    yield against("projecting", lambda: project(fund, table), count * projecting)
    known, few = [Closing(fund, table.curve, inputs.models)], table.take(slice(8))
    yield against(
        "making closings",
        lambda: [closing_data(each.fund, few) for _, each in made_closings(known, 9, 1, "")],
        9 * costs.MAKING_A_CLOSING,
    )
    with extrapolating():
        for model, kind in MODELS.items():
            proxy, given = kind(), (paths, data.results[:, 1])
            fitting, predicting = count * costs.FITTING[model], count * costs.PREDICTING[model]
            yield against(f"fitting {model}", lambda p=proxy, g=given: p.fit(*g), fitting)
            yield against(f"predicting {model}", lambda p=proxy: p.predict(paths), predicting)
        for family in FAMILIES:
            proxy, stepping = GenerativeProxy(family, steps), steps * costs.STEPPING[family]
            yield against(f"training {family}", lambda p=proxy: p.fit(*data), stepping, 1)
        yield against("sampling", lambda: proxy.sample(data.conditions), count * costs.SAMPLING)


def measures():
    yield from constants(example())
    for inputs in filter(None, (example(), reference())):
        table = inputs.scenarios(2048)
        yield from supervised(inputs, table)
        yield from generative(inputs, table)
