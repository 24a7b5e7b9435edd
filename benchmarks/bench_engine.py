"""The engine against lifelib's CashValue_ME_EX4, in cells (lines × scenarios × steps) a second."""

import dataclasses
import time
import warnings
from pathlib import Path

import numpy as np

from benchmarks.common import Measure, example, reference, seconds
from eurofund.alm import project


def lifelib_cell_seconds():
    import lifelib
    import modelx

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        model = modelx.read_model(
            Path(lifelib.__file__).parent / "libraries/savings/CashValue_ME_EX4"
        )
        projection = model.Projection

        def run():
            projection.clear_all()
            projection.result_pv()

        spent = seconds(run)
        cells = len(projection.model_point()) * projection.max_proj_len()  # rows hold scenarios
        model.close()
    return spent / cells


def unpooled(inputs, lines):
    policies = inputs.tables["policies"]
    rows = np.linspace(0, len(policies) - 1, lines).astype(int)
    chosen = policies.iloc[rows].assign(policy_id=np.arange(lines)).reset_index(drop=True)
    return inputs.fund(chosen, pooled=False)


def run_afresh(fund, scenarios, threads):
    """A new book each time, so that laying it out is counted."""
    project(fund.replace(book=dataclasses.replace(fund.book)), scenarios, threads=threads)


def measures():
    theirs = lifelib_cell_seconds()
    yield Measure("lifelib", 1e9 * theirs, "ns a cell")
    every_feature = example()
    inputs = reference() or every_feature
    for label, source, lines, count, target in (
        (f"3,000 {inputs.name} lines", inputs, 3_000, 2048, 100),
        (f"60,000 {inputs.name} lines", inputs, 60_000, 1024, None),
        ("3,000 lines, every feature on", every_feature, 3_000, 2048, None),
    ):
        fund, scenarios = unpooled(source, lines), source.scenarios(count)
        project(fund, scenarios.central())
        ours = seconds(lambda f=fund, s=scenarios: run_afresh(f, s, 1)) / (lines * count * 50)
        yield Measure(label, 1e9 * ours, "ns a cell")
        yield Measure(f"{label}, against lifelib", theirs / ours, "times", at_least=target)

    fund, scenarios = unpooled(inputs, 3_000), inputs.scenarios(8192)
    one, two = (
        seconds(lambda n=threads: run_afresh(fund, scenarios, n), time.perf_counter, repeats=7)
        for threads in (1, 2)
    )
    yield Measure("two threads against one, by the clock", one / two, "times", at_least=1.7)
