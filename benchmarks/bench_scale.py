"""Time and memory as the book and the scenarios grow. Each case runs in a process of its own."""

import resource
import subprocess
import sys
import time

from benchmarks.common import Measure, example
from eurofund.alm import project

HORIZON = 60
SLACK = 1.15  # on ten times the cost, for the noise of one timing


def peak_gigabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9


def case(policies, scenarios, pooled):
    """Seconds by the clock from the policies table to present values, and the peak in GB."""
    command = [sys.executable, "-m", __name__, str(policies), str(scenarios), str(int(pooled))]
    return tuple(map(float, subprocess.check_output(command, text=True).split()))


def measures():
    yield Measure(
        "a million policies × 1,024 × 60, pooled", case(1_000_000, 1024, True)[0], "s", at_most=20
    )
    large, base = case(1_000_000, 1024, False), case(100_000, 1024, False)
    yield Measure("the same, one by one", large[0], "s")
    yield Measure("its peak memory", large[1], "GB", at_most=8)
    for grown, small, big in (
        ("policies", base, large),
        ("scenarios", base, case(100_000, 10_240, False)),
    ):
        for at, cost in enumerate(("time", "memory")):
            yield Measure(
                f"ten times the {grown}: {cost}", big[at] / small[at], "times", at_most=10 * SLACK
            )


if __name__ == "__main__":
    size, count, is_pooled = map(int, sys.argv[1:])
    inputs = example(size)
    table = inputs.scenarios(count, HORIZON)
    project(example(100).fund(), table.central())  # loads the compiled code
    start = time.perf_counter()
    project(inputs.fund(pooled=bool(is_pooled)), table)
    print(time.perf_counter() - start, peak_gigabytes())
