"""Standard normal numbers by scenario, year and dimension, in independent batches."""

import warnings

import numpy as np
from scipy.special import ndtri

SCRAMBLINGS = 16  # independent Sobol sequences, from which the interval is measured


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
    return _bridge(horizon) @ normals, batch


def draw_normals(
    method: str, shape: tuple[int, int, int], random: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Normals of `shape` [scenario, year, dimension], and each scenario's batch.

    Put the dimensions that matter most first: Sobol points are most even there.
    """
    count = shape[0]
    if method == "sobol":
        return _sobol(shape, random)
    if method == "antithetic":
        half = random.standard_normal(((count + 1) // 2, *shape[1:]))
        paired = np.stack([half, -half], axis=1).reshape(-1, *shape[1:])
        return paired[:count], np.arange(count) // 2
    return random.standard_normal(shape), np.arange(count)
