"""The points that proxies are fitted to: where they lie, and their values for a budget of paths."""

import itertools
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import get_args

import numpy as np
import pandas as pd
from scipy.special import ndtri

from eurofund.alm.engine import Projection
from eurofund.orsa.nested.one_year import OneYear
from eurofund.parameters.orsa import FEWEST_FITTING_POINTS, Design
from eurofund.scenarios.estimates import SCENARIOS_PER_CONTROL
from eurofund.scenarios.real_world import FACTORS
from eurofund.seeds import stream

DESIGNS: tuple[Design, ...] = get_args(Design)
EXTREME_SHARE = 0.05  # of real-world scenarios: those of the largest standard norm
BOX_MARGIN = 0.5  # standard deviations beyond the quantile of one factor


@dataclass(frozen=True)
class Budget:
    paths: int  # for each proxy
    paths_per_point: int  # at most, where points are many
    confidence: float  # of the quantile that the proxies are for


def design_points(
    year: OneYear, design: Design, count: int, confidence: float, random: np.random.Generator
) -> np.ndarray:
    """Factors by [point, factor], independent of the outer scenarios (Vedani 2016, 3.5)."""
    if design == "sobol":
        from scipy.stats import qmc  # slow to import

        with warnings.catch_warnings():  # a size that is no power of two is less even, but valid
            warnings.filterwarnings("ignore", "The balance properties")
            uniform = qmc.Sobol(len(FACTORS), rng=random).random(count)
        pure = (2 * uniform - 1) * (ndtri(confidence) + BOX_MARGIN)
    elif design == "extreme":
        drawn = random.standard_normal((round(count / EXTREME_SHARE), len(FACTORS)))
        pure = drawn[np.sort(np.argsort(np.linalg.norm(drawn, axis=1))[-count:])]
    else:
        pure = random.standard_normal((count, len(FACTORS)))
    return year.model.correlate(pure)


def pooled_means(samples: Iterable[tuple[np.ndarray, np.ndarray]]) -> tuple[np.ndarray, np.ndarray]:
    """Each point's mean, plain and corrected, from its values by [path] and its controls.

    One point has too few paths to fit the slopes of the controls, so all points share them.
    """
    means, products, paths = [], np.zeros(()), 0
    for values, controls in samples:
        both = np.column_stack([values, controls])
        means.append(both.mean(axis=0))
        products = products + (both - means[-1]).T @ (both - means[-1])
        paths += len(values) - 1
    plain, controls = np.array(means)[:, 0], np.array(means)[:, 1:]
    scale = np.sqrt(products.diagonal()[1:] / max(paths, 1))
    varying = np.flatnonzero(scale > 1e-9 * max(np.abs(plain).max(), scale.max()))
    if not 0 < len(varying) <= paths / SCENARIOS_PER_CONTROL:
        return plain, plain
    scale, rows = scale[varying], varying + 1
    gram = products[np.ix_(rows, rows)] / np.outer(scale, scale)
    slopes = np.linalg.pinv(gram, 1e-10, hermitian=True) @ (products[rows, 0] / scale)
    return plain, plain - controls[:, varying] / scale @ slopes


def _sample(run: Projection) -> tuple[np.ndarray, np.ndarray]:
    return run.shareholder_value, run.gains


def noisy_points(
    year: OneYear, design: Design, budget: Budget, random: np.random.Generator
) -> pd.DataFrame:
    """Many points of few paths. The inner table is cut into parts, each used equally often."""
    size = len(year.inner)
    order = np.argsort(year.inner.batch, kind="stable")
    parts = np.array_split(order, -(-size // budget.paths_per_point))
    rounds = max(budget.paths // size, -(-FEWEST_FITTING_POINTS // len(parts)))
    factors = design_points(year, design, rounds * len(parts), budget.confidence, random)
    tables = (itertools.repeat(year.inner.take(part), rounds) for part in parts)
    runs = year.projections(factors, itertools.chain.from_iterable(tables))
    plain, corrected = pooled_means(map(_sample, runs))
    return pd.DataFrame(factors, columns=list(FACTORS)).assign(
        value=corrected if year.control_variates else plain,
        part=np.repeat(np.arange(len(parts)), rounds),
        paths=np.repeat([len(part) for part in parts], rounds),
    )


def exact_points(
    year: OneYear, design: Design, budget: Budget, random: np.random.Generator
) -> pd.DataFrame:
    """Few points, each valued in full."""
    count = max(budget.paths // len(year.inner), FEWEST_FITTING_POINTS)
    found = year.values(design_points(year, design, count, budget.confidence, random))
    return found[list(FACTORS)].assign(
        value=found["net_asset_value"], part=0, paths=len(year.inner)
    )


def fitting_points(
    year: OneYear, budget: Budget, seed: int, designs: Iterable[Design] = DESIGNS
) -> pd.DataFrame:
    """By `design` and `kind`: the factors, the `value`, and the `paths` and `part` behind it."""
    frames = [
        points(year, design, budget, stream(seed, f"nested {kind} {design}")).assign(
            design=design, kind=kind
        )
        for design in designs
        for kind, points in (("noisy", noisy_points), ("exact", exact_points))
    ]
    return pd.concat(frames, ignore_index=True)
