"""What antithetic paths and control variates bring to least-squares Monte Carlo.

As in Vedani (2016, sections 3.2 and 3.4.1), one regression is fitted under each scheme, on the
same points and with as many fresh paths, and the estimators' variances are White's.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from eurofund.alm.kernel.records import LANES
from eurofund.orsa.nested.fitting import Budget, pooled_means, real_world_points
from eurofund.orsa.nested.one_year import OneYear, joined
from eurofund.orsa.regression import fit_polynomial
from eurofund.parameters.market import ScenarioSettings
from eurofund.scenarios.generator import unadjusted
from eurofund.scenarios.models import MarketModels
from eurofund.scenarios.sampling import SCRAMBLINGS
from eurofund.scenarios.table import ScenarioTable
from eurofund.seeds import stream

SAMPLINGS = ("plain", "antithetic", "sobol")
_FEWEST_POINTS = 32
_OUTER = 20_000  # scenarios in which the proxy finds where its quantile lies


def _fresh_tables(
    year: OneYear, models: MarketModels, random: np.random.Generator
) -> Iterator[ScenarioTable]:
    """For each point, a block of paths under each sampling. A Sobol block is a whole sequence."""
    shape = {"horizon": year.inner.horizon(), "longest_rate": year.inner.longest_rate()}
    while True:
        tables = [
            unadjusted(
                models,
                year.inner.curve,
                ScenarioSettings.model_validate(
                    shape | {"count": SCRAMBLINGS * LANES, "sampling": sampling}
                ),
                random,
            )
            for sampling in SAMPLINGS
        ]
        for start in range(0, SCRAMBLINGS * LANES, LANES):
            yield joined(*(table.take(slice(start, start + LANES)) for table in tables))


def white_deviation(terms: np.ndarray, values: np.ndarray, at: np.ndarray) -> float:
    """The standard error of a least-squares fit at one row of terms, whatever the noise's law."""
    inverse = np.linalg.pinv(terms)
    residuals = values - terms @ (inverse @ values)
    leverage = np.einsum("pt,tp->p", terms, inverse)
    return float(np.sqrt(((at @ inverse * residuals) ** 2 / (1 - leverage)).sum()))


def variance_reduction(
    year: OneYear, models: MarketModels, budget: Budget, seed: int
) -> pd.DataFrame:
    """By `sampling` and `control_variates`: the `standard_error` of the proxy's SCR, and its
    `variance` over that of plain sampling, for a quarter of the budget's `paths`."""
    random = stream(seed, "nested variance")
    count = max(budget.paths // (4 * LANES), _FEWEST_POINTS)
    factors = real_world_points(year, count, random)
    runs = year.projections(factors, _fresh_tables(year, models, random))
    samples = [(run.shareholder_value, run.gains) for run in runs]
    means = {}
    for at, sampling in enumerate(SAMPLINGS):
        rows = slice(at * LANES, (at + 1) * LANES)
        group = 2 if sampling == "antithetic" else 1  # slopes are fitted to the pairs' means
        grouped = (
            tuple(part[rows].reshape(-1, group, *part.shape[1:]).mean(axis=1) for part in sample)
            for sample in samples
        )
        means[sampling, False], means[sampling, True] = pooled_means(grouped)

    proxy = fit_polynomial(factors, means["sobol", True], degree=2)
    outer = real_world_points(year, _OUTER, random)
    tail = round((1 - budget.confidence) * _OUTER)
    around = outer[np.argsort(proxy(outer))[tail // 2 : tail + tail // 2 + 1]]
    terms, at_quantile = proxy.terms(factors), proxy.terms(around).mean(axis=0)
    errors = np.array([white_deviation(terms, each, at_quantile) for each in means.values()])
    return pd.DataFrame(list(means), columns=["sampling", "control_variates"]).assign(
        paths=count * LANES,
        standard_error=year.discount * errors,
        variance=(errors / errors[0]) ** 2 if errors[0] else 1.0,
    )
