"""Nested simulation at its default size, and each shortcut against it. One process per insurer."""

import dataclasses
import json
import os
import resource
import subprocess
import sys
import time

import pandas as pd

from benchmarks.common import Measure, example, reference, seconds
from eurofund.market.risk_free import basic_curve
from eurofund.orsa.later_value import inner_table, net_asset_values
from eurofund.orsa.nested.capital import ValueAtRisk
from eurofund.orsa.nested.fitting import Budget, fitting_points
from eurofund.orsa.nested.one_year import OneYear, shard
from eurofund.orsa.nested.proxies import fit_proxy
from eurofund.orsa.nested.study import compare
from eurofund.orsa.nested.variance import variance_reduction
from eurofund.parameters.orsa import NestedSettings
from eurofund.scenarios.real_world import RealWorldModel

SETTINGS, SEED, OTHER_SEEDS = NestedSettings(), 1, (2, 3)
BUDGET = Budget(SETTINGS.fitting_paths, SETTINGS.paths_per_point, SETTINGS.confidence)
PIECES, REPEATS = 20, 4  # plain valuations are timed between the pieces of the full run
ONE_THREAD = {"EUROFUND_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


def timed_full_run(year, outer):
    """Its values, and the seconds of one valuation: nested, plain, and plain once laid out."""
    fund, pieces, spent = year.fund, [], dict.fromkeys(("nested", "plain", "laid out"), 0.0)
    year.today()
    for number in range(PIECES):
        start = time.process_time()
        pieces.append(year.values(outer[shard(len(outer), number, PIECES)]))
        spent["nested"] += (time.process_time() - start) / len(outer)
        for _ in range(REPEATS):
            new = fund.replace(book=dataclasses.replace(fund.book))
            for name in ("plain", "laid out"):
                once = seconds(lambda f=new: net_asset_values(f, year.inner), repeats=1)
                spent[name] += once / (PIECES * REPEATS)
    return pd.concat(pieces, ignore_index=True), spent


def search_measures(study, scr):
    for row in study.tables["searches"].itertuples():
        if row.batch <= 50:
            label = f"{row.method}, {row.ordering}, batch {row.batch}"
            note = f"valuations, gap {row.scr / scr - 1:+.1%}, success {row.success_rate:.0%}"
            yield Measure(label, row.valuations, note)
    figures = study.metrics
    yield Measure("accelerator", figures["valuations_accelerated"], "valuations", at_most=100)
    yield Measure("its gap", 100 * abs(figures["scr_accelerated"] / scr - 1), "%", at_most=0)


def case(inputs):
    year = OneYear(
        inputs.fund(),
        inner_table(inputs.scenarios(2048), SETTINGS.inner),
        basic_curve(inputs.curves),
        RealWorldModel.estimate(inputs.tables["history"]),
    )
    outer = year.draw(SETTINGS.outer, SEED)
    full, spent = timed_full_run(year, outer)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
    yield Measure("5,000 × 1,000", spent["nested"] * len(outer) / 60, "CPU minutes", at_most=10)
    yield Measure("its peak memory", peak, "GB", at_most=4)
    yield Measure("an outer scenario", 1e3 * spent["nested"], "ms")
    ratio = spent["nested"] / spent["plain"]
    yield Measure("an inner path against a plain one", ratio, "times", at_most=1.25)
    yield Measure("the same, its book laid out", spent["nested"] / spent["laid out"], "times")

    start = time.process_time()
    study = compare(year, full, fitting_points(year, BUDGET, SEED), SETTINGS, SEED)
    variance = variance_reduction(year, inputs.models, BUDGET, SEED)
    yield Measure("all the shortcuts", time.process_time() - start, "CPU s")
    figures, scr = study.metrics, study.metrics["scr_nested"]
    for name in ("scr_nested", "scr_nested_low", "scr_nested_high", "inner_ci95", "inner_bias"):
        yield Measure(name, figures[name] / 1e6, "million euros")
    yield from search_measures(study, scr)
    for row in study.tables["proxies"].itertuples():
        note = f"%, with the metamodel {row.scr_metamodel / scr - 1:+.2%}"
        yield Measure(f"{row.method} on {row.design} scenarios", 100 * (row.scr / scr - 1), note)
    risk = ValueAtRisk(figures["net_asset_value"], year.discount)
    found = {SEED: figures["scr_lsmc"]}
    for seed in OTHER_SEEDS:
        points = fitting_points(year, BUDGET, seed, [SETTINGS.design], ["noisy"])
        found[seed] = risk.scr(fit_proxy(year, "lsmc", points, outer, SETTINGS.degree).values)
    for seed, each in found.items():
        yield Measure(f"lsmc's gap, fitting seed {seed}", 100 * abs(each / scr - 1), "%", at_most=2)
    for row in variance.itertuples():
        label = f"variance, {row.sampling}{' with control variates' * row.control_variates}"
        yield Measure(label, 100 * row.variance, "% of plain")


def measures():
    for name in ("example", "reference") if reference() else ("example",):
        command = [sys.executable, "-m", __name__, name]
        printed = subprocess.check_output(command, text=True, env=os.environ | ONE_THREAD)
        for label, *rest in json.loads(printed):
            yield Measure(f"{name}: {label}", *rest)


if __name__ == "__main__":
    chosen = example() if sys.argv[1] == "example" else reference()
    print(json.dumps([dataclasses.astuple(each) for each in case(chosen)]))
