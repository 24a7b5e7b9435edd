"""Standard normal numbers by scenario, year and dimension, in independent batches."""

import warnings

import numpy as np
from scipy.special import ndtri

SCRAMBLINGS = 16  # independent Sobol sequences, from which the interval is measured
_DURATION = 10  # years: the usual life of a savings fund's flows


def _bridge(horizon: int) -> np.ndarray:
    """The orthogonal matrix from normals, most important first, to a path's yearly steps."""
    path = np.zeros((horizon + 1, horizon))
    path[horizon, 0] = np.sqrt(horizon)
    spans, used = [(0, horizon)], 1
    for left, right in spans:
        if right - left > 1:
            middle = (left + right) // 2
            share = (middle - left) / (right - left)
            path[middle] = (1 - share) * path[left] + share * path[right]
            path[middle, used] = np.sqrt(share * (right - middle))
            used += 1
            spans += [(left, middle), (middle, right)]
    return np.diff(path, axis=0)


def _components(horizon: int) -> np.ndarray:
    """As `_bridge`, by the principal components of a path whose early years count most.

    A bridge spends its best points on the last year, when little of a fund is left.
    """
    weights = np.exp(-np.arange(horizon) / (2 * _DURATION))
    directions = np.linalg.svd(weights[:, None] * np.tri(horizon))[2].T
    largest = directions[np.abs(directions).argmax(axis=0), np.arange(horizon)]
    return directions * np.sign(largest)


def _sobol(
    shape: tuple[int, int, int], random: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    from scipy.stats import qmc  # slow to import

    count, horizon, dimensions = shape
    batch = np.arange(count) * min(SCRAMBLINGS, count) // count
    with warnings.catch_warnings():  # a size that is no power of two is less even, but valid
        warnings.filterwarnings("ignore", "The balance properties")
        points = [qmc.Sobol(horizon * dimensions, rng=random).random(n) for n in np.bincount(batch)]
    normals = ndtri(np.concatenate(points) + 2.0**-31).reshape(shape)  # centred, so never 0
    return normals, batch


def draw_normals(
    method: str, shape: tuple[int, int, int], random: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Normals of `shape` [scenario, year, dimension], and each scenario's batch.

    Put the dimensions that matter most first: Sobol points are most even there.
    """
    count, horizon, dimensions = shape
    if method.endswith("antithetic"):
        single = "plain" if method == "antithetic" else "sobol"
        half, batch = draw_normals(single, ((count + 1) // 2, horizon, dimensions), random)
        paired = np.stack([half, -half], axis=1).reshape(2 * len(half), horizon, dimensions)
        return paired[:count], np.repeat(batch, 2)[:count]
    if method.startswith("sobol"):
        normals, batch = _sobol(shape, random)
        return (_bridge if method == "sobol_bridge" else _components)(horizon) @ normals, batch
    return random.standard_normal(shape), np.arange(count)


def minor_normals(
    method: str, shape: tuple[int, int, int], random: np.random.Generator
) -> np.ndarray:
    """For dimensions too slight to be worth Sobol points. They respect `draw_normals`' batches."""
    return draw_normals("antithetic" if method.endswith("antithetic") else "plain", shape, random)[
        0
    ]
