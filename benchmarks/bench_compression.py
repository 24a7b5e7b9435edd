"""A million policies cut to 4,500 model points, against the whole book.

The made-up book is given the shape of Kouyaté's (2022): 33,482 first-level lines in 692 uneven
classes. Each product is sold in generations of two years, through twelve networks
of very different sizes.
"""

import json
import subprocess
import sys
import time

import numpy as np

from benchmarks.bench_scale import SLACK, peak_gigabytes
from benchmarks.common import BOOK_TABLES, Measure, example, reference, seconds
from eurofund.alm import project
from eurofund.compression import compress
from eurofund.compression.comparison import BOOK, COMPARED, TAYLOR, Yardstick, compare
from eurofund.compression.methods import portfolio_of
from eurofund.market.risk_free import basic_curve
from eurofund.parameters.compression import CompressionSettings
from eurofund.parameters.solvency import SolvencySettings
from eurofund.parameters.valuation import ValuationSettings
from eurofund.seeds import stream
from eurofund.solvency import assess

NETWORKS, GENERATION_YEARS = 12, 2
SETTINGS = CompressionSettings(age_band=3)
REFERENCE_SETTINGS = CompressionSettings(count=300)  # as few per line as in the paper
WARM_UP = CompressionSettings(count=60, classes=())  # loads the compiled code
PUBLISHED = {"nnls": 20, "kmeans": 8.63, TAYLOR: 8.55}  # per 10,000: table 4.2
TARGETS = {"best_estimate": 0.005, "tvog": 0.1, "scr": 0.5}  # per cent


def shaped(size):
    """The example, with `network` standing for a network and a generation."""
    inputs = example(size)
    policies, shares = inputs.tables["policies"], np.arange(1, NETWORKS + 1) ** -2.0
    network = stream(1, "benchmark networks").choice(NETWORKS, size, p=shares / shares.sum())
    generation = policies["issue_date"].dt.year // GENERATION_YEARS
    policies["network"] = (generation * NETWORKS + network).astype("str")
    return inputs


def arguments(inputs, scenarios, settings):
    return *(inputs.tables[name] for name in BOOK_TABLES), inputs.date, scenarios, settings


def compared(inputs, settings):
    """The counts, and each method's figures beside the whole book's."""
    scenarios, basic = inputs.scenarios(settings.scenarios), basic_curve(inputs.curves)
    portfolio = portfolio_of(*arguments(inputs, scenarios, settings))

    def scr(fund, table):
        return assess(fund, table, basic, SolvencySettings(regime=2016)).scr

    yardstick = Yardstick(inputs.fund(), scenarios, ValuationSettings(), scr)
    summary = compare(portfolio, settings, yardstick, seed=1).tables["summary"].set_index("method")
    for name in COMPARED:
        summary[name] = 100 * (summary[name] / summary.loc[BOOK, name] - 1).abs()
    return len(portfolio.classes), summary.drop(BOOK).to_dict("index")


def timed_case(size, with_comparison):
    """CPU seconds and peak memory of the export alone, then of the comparison as well."""
    inputs, small = shaped(size), example(100)
    central = inputs.scenarios(2).central()
    compress(*arguments(small, central, WARM_UP))
    took = seconds(lambda: compress(*arguments(inputs, central, SETTINGS)), repeats=1)
    result = {"export": (took, peak_gigabytes())}
    if with_comparison:
        start = time.process_time()
        result["figures"] = compared(inputs, SETTINGS)
        result["comparison"] = (time.process_time() - start, peak_gigabytes())
    return result


def case(size, with_comparison):
    """In a process of its own, so that the peak is its own."""
    command = [sys.executable, "-m", __name__, str(size), str(int(with_comparison))]
    return json.loads(subprocess.check_output(command, text=True))


def accuracy(label, classes, methods, judged):
    yield Measure(f"{label}: classes", classes)
    for method, figures in methods.items():
        ours, name = judged and method == "calibrated", f"{label}, {method}"
        beside = f" (published: {PUBLISHED[method]})" if judged and method in PUBLISHED else ""
        yield Measure(f"{name}: rows", figures["points"])
        for column, against in (("line_error", f"the lines{beside}"), ("book_error", "the book")):
            error, limit = 1e4 * figures[column], 0.5 if ours else None
            yield Measure(f"{name}: against {against}", error, "per 10,000", at_most=limit)
        for column, limit in TARGETS.items():
            yield Measure(
                f"{name}: {column}", figures[column], "%", at_most=limit if ours else None
            )
        yield Measure(f"{name}: gap in reserves", 1e4 * figures["reserve_gap"], "per 10,000")


def measures():
    large, small = case(1_000_000, True), case(100_000, False)
    yield from accuracy("a million", *large["figures"], judged=True)
    for part in ("export", "comparison"):
        yield Measure(f"a million: the {part}", large[part][0] / 60, "CPU minutes", at_most=10)
        yield Measure(f"a million: peak memory of the {part}", large[part][1], "GB", at_most=4)
    for at, cost in enumerate(("time", "memory")):
        ratio = large["export"][at] / small["export"][at]
        yield Measure(f"ten times the policies: {cost}", ratio, "times", at_most=10 * SLACK)

    inputs = example(SETTINGS.count)
    fund, table = inputs.fund(pooled=False), inputs.scenarios(256)
    cells = SETTINGS.count * len(table) * table.horizon()
    took = seconds(lambda: project(fund, table, threads=1))
    yield Measure("4,500 rows one by one, per row, scenario and year", 1e9 * took / cells, "ns")
    if inputs := reference():
        yield from accuracy("reference", *compared(inputs, REFERENCE_SETTINGS), judged=False)


if __name__ == "__main__":
    print(json.dumps(timed_case(*map(int, sys.argv[1:]))))
