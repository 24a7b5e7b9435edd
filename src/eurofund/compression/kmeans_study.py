"""How the choices within k-means move its error (Kouyaté, 2022, figures 4.4, 4.6 and 4.8)."""

from typing import get_args

import numpy as np
import pandas as pd

from eurofund.compression.distances import metric_of
from eurofund.compression.exits import exit_probabilities
from eurofund.compression.kmeans import Clusters, KMeans
from eurofund.compression.merging import sizes_of
from eurofund.compression.portfolio import Portfolio
from eurofund.compression.starts import centroid_table
from eurofund.parameters.compression import CompressionSettings, Distance, Start
from eurofund.progress import progress

_COEFFICIENTS = np.linspace(-1, 2, 7)  # the interval that the paper searches
_SHARE_KEPT = 4500 / 33_482  # of its lines


def _choices(portfolio: Portfolio, settings: CompressionSettings, seed: int) -> pd.DataFrame:
    """Each distance, then each start, with all else as it is set."""
    chosen = settings.kmeans
    trials = [("distance", name) for name in get_args(Distance)]
    trials += [("start", name) for name in get_args(Start) if name != "file" or chosen.centroids]
    rows = []
    for choice, name in progress(trials, len(trials), "Trying distances and starts"):
        trial = chosen.model_copy(update={choice: name})
        clusters = KMeans(portfolio, trial, seed).clusters(settings.count)
        points, indices = (
            clusters.points(chosen.taylor).table,
            clusters.davies_bouldin(metric_of(trial)),
        )
        quartiles = np.percentile(indices if len(indices) else 0.0, [25, 50, 75])
        rows.append(
            {"choice": choice, "name": name, "points": len(points), "indices": len(indices)}
            | portfolio.errors(points)
            | dict(zip(("index_q25", "index_q50", "index_q75"), quartiles, strict=True))
        )
    return pd.DataFrame(rows)


def _backtest(clusters: Clusters, points: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Points of several lines against their centroids: every gap, and the curves of three."""
    basis, centroids = clusters.portfolio.basis, clusters.centroids()
    own = exit_probabilities(basis.rows(points), basis.central.horizon())
    gaps = pd.DataFrame(
        {
            "lines": np.bincount(clusters.labels),
            "size": sizes_of(points),
            "gap": np.abs(own - centroids).sum(axis=1),
        }
    )
    gaps = gaps[gaps["lines"] > 1].sort_values("gap", kind="stable")
    shown = {}
    if len(gaps):
        shown = {"largest": gaps["size"].idxmax(), "median": gaps.index[len(gaps) // 2]}
        shown["worst"] = gaps.index[-1]
    curves = [
        (name, year + 1, centroids[at, year], own[at, year])
        for name, at in shown.items()
        for year in range(own.shape[1])
    ]
    return gaps, pd.DataFrame(curves, columns=["cluster", "year", "centroid", "point"])


def study_kmeans(
    portfolio: Portfolio, settings: CompressionSettings, seed: int
) -> dict[str, pd.DataFrame]:
    """Where the count would merge no lines, all but the centroids are for the paper's share."""
    portfolio.check_count(settings.count)
    method = KMeans(portfolio, settings.kmeans, seed)
    clusters = method.clusters(settings.count)
    centroids = centroid_table(portfolio.classes, clusters.points(0.0).table, clusters.centroids())
    if settings.count >= len(portfolio.lines):
        count = max(round(_SHARE_KEPT * len(portfolio.lines)), len(portfolio.classes))
        settings, clusters = settings.model_copy(update={"count": count}), method.clusters(count)
    gaps, curves = _backtest(clusters, clusters.points(settings.kmeans.taylor).table)
    return {
        "centroids": centroids,
        "kmeans_choices": _choices(portfolio, settings, seed),
        "kmeans_taylor": pd.DataFrame(
            {"coefficient": each} | portfolio.errors(clusters.points(each).table)
            for each in np.union1d(_COEFFICIENTS, settings.kmeans.taylor)
        ),
        "kmeans_gaps": gaps,
        "kmeans_curves": curves,
    }
