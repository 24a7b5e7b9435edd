"""The points that proxies are fitted to: where they lie, and their values for a budget of paths."""

import itertools
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import get_args

import numpy as np
import pandas as pd
from scipy.special import ndtri

from eurofund.orsa.nested.one_year import OneYear
from eurofund.orsa.regression import fit_polynomial
from eurofund.parameters.orsa import Design
from eurofund.scenarios.estimates import SCENARIOS_PER_CONTROL
from eurofund.scenarios.real_world import FACTORS
from eurofund.seeds import stream

DESIGNS: tuple[Design, ...] = get_args(Design)
KINDS = ("noisy", "exact")  # many points of few paths, or few valued in full
EXTREME_TAILS = 4  # extreme scenarios are this many times as common as the tail's
_SMALLEST_SHARE = 0.002
_FEWEST_ROUNDS = 8
BOX_MARGIN = 0.5  # standard deviations beyond the quantile of one factor


@dataclass(frozen=True)
class Budget:
    paths: int  # for each proxy
    paths_per_point: int  # at most, where points are many
    confidence: float  # of the quantile that the proxies are for


def sobol_points(
    year: OneYear, count: int, confidence: float, random: np.random.Generator
) -> np.ndarray:
    """Factors by [point, factor], whose pure factors fill a box evenly (Vedani 2016, 3.5)."""
    from scipy.stats import qmc  # slow to import

    with warnings.catch_warnings():  # a size that is no power of two is less even, but valid
        warnings.filterwarnings("ignore", "The balance properties")
        uniform = qmc.Sobol(len(FACTORS), rng=random).random(count)
    return year.model.correlate((2 * uniform - 1) * (ndtri(confidence) + BOX_MARGIN))


def real_world_points(year: OneYear, count: int, random: np.random.Generator) -> np.ndarray:
    return year.model.correlate(random.standard_normal((count, len(FACTORS))))


def extreme_points(
    year: OneYear, pilot: pd.DataFrame, count: int, confidence: float, random: np.random.Generator
) -> np.ndarray:
    """The worst of many real-world scenarios, by a rough proxy fitted to the `pilot` points."""
    rough = fit_polynomial(pilot[list(FACTORS)].to_numpy(), pilot["value"].to_numpy(), degree=2)
    share = max(EXTREME_TAILS * (1 - confidence), _SMALLEST_SHARE)
    drawn = real_world_points(year, round(count / share), random)
    return drawn[np.sort(np.argsort(rough(drawn), kind="stable")[:count])]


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


def _noisy(year: OneYear, parts: list[np.ndarray], factors: np.ndarray) -> pd.DataFrame:
    """Each point is valued on one of the `parts` of the inner table, all used equally often."""
    rounds = len(factors) // len(parts)
    tables = (itertools.repeat(year.inner.take(part), rounds) for part in parts)
    runs = year.projections(factors, itertools.chain.from_iterable(tables))
    plain, corrected = pooled_means((run.shareholder_value, run.gains) for run in runs)
    return pd.DataFrame(factors, columns=list(FACTORS)).assign(
        value=corrected if year.control_variates else plain,
        part=np.repeat(np.arange(len(parts)), rounds),
        paths=np.repeat([len(part) for part in parts], rounds),
    )


def _exact(year: OneYear, factors: np.ndarray) -> pd.DataFrame:
    found = year.values(factors)
    return found[list(FACTORS)].assign(
        value=found["net_asset_value"], part=0, paths=len(year.inner)
    )


def _points(year: OneYear, design: Design, kind: str, budget: Budget, seed: int) -> pd.DataFrame:
    """A round of points spends the inner table once."""
    random, size = stream(seed, f"nested {kind} {design}"), len(year.inner)
    in_a_round = -(-size // budget.paths_per_point) if kind == "noisy" else 1
    parts = np.array_split(np.argsort(year.inner.batch, kind="stable"), in_a_round)
    rounds = max(budget.paths // size, _FEWEST_ROUNDS)
    count = rounds * in_a_round

    def valued(factors: np.ndarray) -> pd.DataFrame:
        return _noisy(year, parts, factors) if kind == "noisy" else _exact(year, factors)

    if design == "real_world":
        return valued(real_world_points(year, count, random))
    if design == "sobol":
        return valued(sobol_points(year, count, budget.confidence, random))
    pilot = valued(sobol_points(year, rounds // 2 * in_a_round, budget.confidence, random))
    worst = extreme_points(year, pilot, count - len(pilot), budget.confidence, random)
    return pd.concat([pilot, valued(worst)])


def fitting_points(
    year: OneYear,
    budget: Budget,
    seed: int,
    designs: Iterable[Design] = DESIGNS,
    kinds: Iterable[str] = KINDS,
) -> pd.DataFrame:
    """By `design` and `kind`: the factors, the `value`, and the `paths` and `part` behind it.

    No point is an outer scenario. Half of an `extreme` design is a Sobol one, which finds the rest.
    """
    frames = [
        _points(year, design, kind, budget, seed).assign(design=design, kind=kind)
        for design, kind in itertools.product(designs, kinds)
    ]
    return pd.concat(frames, ignore_index=True)
