"""The first centroids of k-means (Kouyaté, 2022, 4.2.4), and their file for a later closing."""

import numpy as np
import pandas as pd

from eurofund.compression.distances import Metric, nearest
from eurofund.errors import InputError, notice

_SEEKING_ROUNDS = 20  # each halves the least distance


def _age_bands(ages: np.ndarray, count: int) -> np.ndarray:
    bands = np.searchsorted(np.linspace(ages.min(), ages.max(), count + 1)[1:-1], ages, "right")
    return np.unique(bands, return_index=True)[1]


def _cluster_seeking(curves: np.ndarray, count: int, metric: Metric) -> np.ndarray:
    chosen, gaps, least = [0], metric(curves, curves[:1])[:, 0], 1 / count
    gaps[0] = -np.inf
    for _ in range(_SEEKING_ROUNDS):
        while len(chosen) < count and (gaps > least).any():
            chosen.append(int(np.argmax(gaps > least)))
            gaps = np.minimum(gaps, metric(curves, curves[chosen[-1:]])[:, 0])
            gaps[chosen[-1]] = -np.inf
        least /= 2
    return np.array(chosen)


def completed(centres: np.ndarray, curves: np.ndarray, count: int, metric: Metric) -> np.ndarray:
    """The centres, and then the curve farthest from all before it, until there are `count`."""
    if len(centres) >= count:
        return centres[np.linspace(0, len(centres) - 1, count).round().astype(int)]
    gaps, added = nearest(curves, centres, metric)[1], []
    for _ in range(count - len(centres)):
        added.append(int(gaps.argmax()))
        gaps = np.minimum(gaps, metric(curves, curves[added[-1:]])[:, 0])
    return np.vstack([centres, curves[added]])


def first_centres(
    start: str,
    curves: np.ndarray,
    ages: np.ndarray,
    count: int,
    metric: Metric,
    random: np.random.Generator,
) -> np.ndarray:
    """`count` of the curves. Where a start finds too few, the farthest curves complete it."""
    distinct = np.sort(np.unique(curves, axis=0, return_index=True)[1])
    if start == "first":
        chosen = distinct[:count]
    elif start == "last":
        chosen = distinct[-count:]
    elif start == "random":
        chosen = random.permutation(distinct)[:count]
    elif start == "cluster_seeking":
        chosen = _cluster_seeking(curves, count, metric)
    elif start == "max_distance":
        chosen = distinct[:1]
    else:
        chosen = _age_bands(ages, count)
    return completed(curves[chosen], curves, count, metric)


def _years(horizon: int) -> list[str]:
    return [f"exit_{year + 1}" for year in range(horizon)]


def centroid_table(classes: pd.DataFrame, points: pd.DataFrame, curves: np.ndarray) -> pd.DataFrame:
    """One row per point: what defines its class, its sex, and its centroid."""
    owners = classes.iloc[points["class"]].reset_index(drop=True).assign(sex=points["sex"])
    return pd.concat([owners, pd.DataFrame(curves, columns=_years(curves.shape[1]))], axis=1)


def read_centroids(
    path: str, classes: pd.DataFrame, horizon: int
) -> dict[tuple[int, str], np.ndarray]:
    """A stored `centroid_table`, by today's class and by sex."""
    place = f"compression.kmeans.centroids, {path}"
    cure = "Give a copy of centroids.parquet, from a run with the same classes and horizon."
    try:
        table = pd.read_parquet(path)
        table = table[[*dict.fromkeys([*classes, "sex"]), *_years(horizon)]]
        matched = table.merge(classes.reset_index(names="class"))
        curves = matched[_years(horizon)].to_numpy(float)
    except KeyError:
        raise InputError(f"{place}: lacks a column of today's classes or years. {cure}") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{place}: cannot be read ({error}). {cure}") from None
    if matched.empty or not np.isfinite(curves).all():
        raise InputError(f"{place}: has a blank, or none of today's classes. {cure}")
    if new := len(classes) - matched["class"].nunique():
        notice(f"{place}: lacks {new} of the {len(classes)} classes, which start from age bands.")
    found: dict = matched.groupby(["class", "sex"]).indices
    return {key: curves[rows] for key, rows in found.items()}
