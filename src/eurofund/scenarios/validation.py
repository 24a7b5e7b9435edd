"""Martingale, drift, option-repricing and correlation tests of a scenario table.

The threshold allows for the number of tests (Bonferroni), and each standard error is the most
prudent of several, so that a sound table fails with a chance below `FALSE_ALARM`.
"""

import pandas as pd
from scipy.special import stdtrit

from eurofund.errors import InputError, notice
from eurofund.parameters.market import Correlations
from eurofund.scenarios.correlations import correlation_tests
from eurofund.scenarios.martingales import drift_tests, martingale_tests
from eurofund.scenarios.models import MarketModels
from eurofund.scenarios.repricing import repricing_tests
from eurofund.scenarios.table import ScenarioTable

FALSE_ALARM = 1e-3


def validate(
    table: ScenarioTable,
    swaptions: pd.DataFrame,
    equity_options: pd.DataFrame,
    models: MarketModels | None = None,
    stated: Correlations | None = None,
) -> pd.DataFrame:
    """One row per test, with the `limit` on its gap and whether it `passed`.

    The table is compared with the `models` that made it, or else with the quotes and with the
    correlations that are `stated`.
    """
    tests = [
        *martingale_tests(table, inflation=models is not None),
        *drift_tests(table),
        *repricing_tests(table, swaptions, equity_options, models),
        *correlation_tests(table, models, (stated or Correlations()).model_dump()),
    ]
    results = pd.DataFrame(tests)
    threshold = stdtrit(max(len(table) // 2 - 1, 1), 1 - FALSE_ALARM / (2 * len(results)))
    results["limit"] = threshold * results["standard_error"] + results.pop("allowance")
    results["passed"] = (results["observed"] - results["expected"]).abs() <= results["limit"]
    return results


def _when(kind: object, year: object) -> str:
    return f"year {year}" if year or kind == "martingale" else "all years"


def enforce(results: pd.DataFrame, source: str, on_failure: str) -> None:
    """Stop, or give a notice, if a test failed."""
    failed = results[~results["passed"]]
    if failed.empty:
        return
    worst = failed.groupby(["kind", "subject"], sort=False).head(1).head(6)
    summary = f"{source}: {len(failed)} of {len(results)} scenario tests fail."
    details = [
        f"{test.kind} test of {test.subject}, {_when(test.kind, test.year)}: "
        f"{test.observed:.5f}, where {test.expected:.5f} ± {test.limit:.5f} is expected."
        for test in worst.itertuples()
    ]
    if on_failure == "warn":
        notice(" ".join([summary, *details]))
        return
    cure = (
        "Check that the table goes with this curve and these quotes, "
        "or set scenarios.on_failed_test to warn."
    )
    raise InputError([summary, *details, cure])
