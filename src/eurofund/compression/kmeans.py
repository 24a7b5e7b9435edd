"""k-means on exit probabilities, and each cluster's mean policy (Kouyaté, 2022, chapter 4)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from eurofund.compression.distances import Metric, davies_bouldin, metric_of, nearest
from eurofund.compression.merging import bounds_of, merged, shares_in, sizes_of
from eurofund.compression.portfolio import Points, Portfolio, members_of
from eurofund.compression.starts import completed, first_centres, read_centroids
from eurofund.parameters.compression import KMeansSettings
from eurofund.seeds import stream

_ROUNDS = 100


def share_points(values: np.ndarray, lines: np.ndarray, count: int) -> np.ndarray:
    """[class]: points in proportion to the Best Estimate, from one up to the class's lines.

    What a class cannot use goes to the others, in the same proportions.
    """
    if count >= lines.sum():
        return lines
    values = np.abs(values) + 1e-9 * (np.abs(values).max() or 1.0)
    low, high = 0.0, float((lines / values).max())  # points per euro
    for _ in range(200):
        middle = (low + high) / 2
        too_many = np.clip(middle * values, 1, lines).sum() > count
        low, high = (low, middle) if too_many else (middle, high)
    exact = np.clip(low * values, 1, lines)
    points = np.floor(exact).astype(int)
    points[np.argsort(points - exact, kind="stable")[: count - points.sum()]] += 1
    return points


def means_of(curves: np.ndarray, labels: np.ndarray, weights: np.ndarray, count: int) -> np.ndarray:
    means = np.zeros((count, curves.shape[1]))
    np.add.at(means, labels, curves * shares_in(labels, weights)[:, None])
    return means


def cluster(curves: np.ndarray, centres: np.ndarray, metric: Metric) -> np.ndarray:
    """Lloyd's algorithm: each curve's cluster, from 0. A cluster that ends empty is dropped.

    Under a distance other than Euclid's, means need not settle. So it also stops once the sum of
    squared distances no longer falls.
    """
    labels, distances = nearest(curves, centres, metric)
    for _ in range(_ROUNDS):
        means = means_of(curves, labels, np.ones(len(curves)), len(centres))
        moved = (means != centres).any(axis=1) & (np.bincount(labels, minlength=len(centres)) > 0)
        if not moved.any():
            break
        centres, before = np.where(moved[:, None], means, centres), distances @ distances
        # A curve whose centre stayed can only go to a centre that moved.
        loose, held = np.flatnonzero(moved[labels]), np.flatnonzero(~moved[labels])
        labels[loose], distances[loose] = nearest(curves[loose], centres, metric)
        rivals, gaps = nearest(curves[held], centres[moved], metric)
        nearer = gaps < distances[held]
        labels[held[nearer]] = np.flatnonzero(moved)[rivals[nearer]]
        distances[held[nearer]] = gaps[nearer]
        if distances @ distances >= before:
            break
    return np.unique(labels, return_inverse=True)[1]


@dataclass(frozen=True, eq=False)
class Clusters:
    portfolio: Portfolio
    labels: np.ndarray  # [line]: clusters are numbered class by class
    parts: list[np.ndarray]  # the lines that were clustered together

    def davies_bouldin(self, metric: Metric) -> np.ndarray:
        """The index of each part that has several clusters, and more lines than clusters."""
        indices = []
        for rows in self.parts:
            curves, labels = self.portfolio.line_exits[rows], self.labels[rows]
            labels = labels - labels.min()
            if 0 < labels.max() < len(rows) - 1:
                centres = means_of(curves, labels, np.ones(len(rows)), labels.max() + 1)
                indices.append(davies_bouldin(curves, labels, centres, metric))
        return np.array(indices)

    def centroids(self) -> np.ndarray:
        """[cluster, year]: exit probabilities, weighted by reserves as the points' ages are."""
        sizes = sizes_of(self.portfolio.lines)
        return means_of(self.portfolio.line_exits, self.labels, sizes, self.labels.max() + 1)

    def points(self, taylor: float) -> Points:
        """The Taylor correction takes `taylor` times the mean squared distance off each age.

        An age stays within those of its cluster, so that the life table covers it.
        """
        lines, labels = self.portfolio.lines, self.labels
        table = merged(lines, labels)
        squares = ((self.portfolio.line_exits - self.centroids()[labels]) ** 2).sum(axis=1)
        tightness = np.bincount(labels, shares_in(labels, sizes_of(lines)) * squares)
        ages = np.clip(
            table["age"] - taylor * tightness, *bounds_of(labels, lines["age"].to_numpy())
        )
        line = self.portfolio.line
        return Points(table.assign(age=ages), labels[line], np.ones(len(line)))


class KMeans:
    """Merges first-level lines. It conserves every amount, but not the reserve of annuities."""

    def __init__(self, portfolio: Portfolio, settings: KMeansSettings, seed: int) -> None:
        self._portfolio, self._settings, self._seed = portfolio, settings, seed
        self._given: dict[tuple[int, str], np.ndarray] = {}
        if settings.start == "file" and settings.centroids:
            horizon = portfolio.basis.central.horizon()
            self._given = read_centroids(settings.centroids, portfolio.classes, horizon)

    def _parts(self, count: int) -> Iterator[tuple[np.ndarray, int]]:
        """Lines to cluster together, and their number of points.

        A mean age suits one life table, so the sexes stay apart unless their class has one point.
        """
        lines, values = self._portfolio.lines, self._portfolio.line_values
        shares = share_points(values, np.bincount(lines["class"]), count)
        male, sizes = (lines["sex"] == "M").to_numpy(int), sizes_of(lines)
        for rows, share in zip(members_of(lines), shares, strict=True):
            sex = male[rows]
            if share == 1 or sex.min() == sex.max():
                yield rows, share
            else:
                by_sex = share_points(np.bincount(sex, sizes[rows]), np.bincount(sex), share)
                yield from zip((rows[sex == 0], rows[sex == 1]), by_sex, strict=True)

    def clusters(self, count: int) -> Clusters:
        portfolio, start, metric = self._portfolio, self._settings.start, metric_of(self._settings)
        ages, owners, sexes = (portfolio.lines[name].to_numpy() for name in ("age", "class", "sex"))
        random = stream(self._seed, "compression starts")
        labels, used, parts = np.zeros(len(ages), dtype=int), 0, list(self._parts(count))
        for rows, share in parts:
            curves, given = portfolio.line_exits[rows], (owners[rows[0]], sexes[rows[0]])
            if share in (1, len(rows)):
                found = np.arange(len(rows)) % share
            elif given in self._given:
                centres = completed(self._given[given], curves, share, metric)
                found = cluster(curves, centres, metric)
            else:
                centres = first_centres(start, curves, ages[rows], share, metric, random)
                found = cluster(curves, centres, metric)
            labels[rows] = used + found
            used += found.max() + 1
        return Clusters(portfolio, labels, [rows for rows, _ in parts])

    def points(self, count: int) -> Points:
        return self.clusters(count).points(self._settings.taylor)
