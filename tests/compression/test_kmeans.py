import functools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import trapezoid
from scipy.spatial.distance import cdist
from sklearn.cluster import KMeans as Reference
from sklearn.metrics import davies_bouldin_score

from eurofund.compression.distances import cort, davies_bouldin, dissim, dtw, metric_of
from eurofund.compression.kmeans import KMeans, cluster, means_of, share_points
from eurofund.compression.merging import sizes_of
from eurofund.compression.starts import centroid_table, first_centres
from eurofund.errors import InputError
from eurofund.parameters.compression import KMeansSettings

seeds = st.integers(0, 10_000)


def curves(seed, count, years=7):
    return np.random.default_rng(seed).random((count, years))


def warped(first, second):
    """The paper's recursion, as it is written."""

    @functools.cache
    def cost(i, j):
        if min(i, j) < 0:
            return np.inf
        before = min(cost(i - 1, j), cost(i - 1, j - 1), cost(i, j - 1)) if i or j else 0
        return abs(first[i] - second[j]) + before

    return cost(len(first) - 1, len(second) - 1)


@pytest.mark.parametrize("shape", [(3, 40), (35, 2), (0, 2)])
def test_time_warping_is_the_papers_recursion(shape):
    first, second = curves(1, shape[0]), curves(2, shape[1])
    np.testing.assert_allclose(dtw(first, second), cdist(first, second, warped))


def test_time_warping_forgives_a_delay():
    assert dtw(np.array([[0.0, 1, 0, 0]]), np.array([[0.0, 0, 1, 0]])) == 0


def test_dissim_is_twice_the_trapezoid_rule():
    first, second = curves(1, 3), curves(2, 4)
    expected = cdist(first, second, lambda a, b: 2 * trapezoid(np.abs(a - b)))
    np.testing.assert_allclose(dissim(first, second), expected)


@pytest.mark.parametrize("window", [1, 3, 10])
def test_cort_is_the_papers_double_sum(window):
    near = np.abs(np.subtract.outer(range(7), range(7))) <= window

    def distance(a, b):
        x, y = (np.subtract.outer(each, each)[near] for each in (a, b))
        return np.exp(-x @ y / np.sqrt((x @ x) * (y @ y)))

    first, second = curves(1, 3), curves(2, 4)
    np.testing.assert_allclose(cort(first, second, window), cdist(first, second, distance))


def test_the_two_norms():
    pair = np.array([[0.0, 0]]), np.array([[3.0, 4]])
    assert metric_of(KMeansSettings(distance="manhattan"))(*pair) == 7
    assert metric_of(KMeansSettings(distance="euclidean"))(*pair) == 5


@given(seeds)
def test_euclidean_clusters_and_their_index_are_scikit_learns(seed):
    points = curves(seed, 80, 3)
    labels = cluster(points, points[:4], cdist)
    np.testing.assert_array_equal(labels, Reference(4, init=points[:4], tol=0).fit(points).labels_)
    index = davies_bouldin(points, labels, means_of(points, labels, np.ones(80), 4), cdist)
    assert index == pytest.approx(davies_bouldin_score(points, labels))


@pytest.mark.parametrize(
    ("start", "expected"),
    [
        ("first", [0.0, 0.1, 0.5]),
        ("last", [0.5, 0.6, 1.0]),
        ("max_distance", [0.0, 1.0, 0.5]),
        ("cluster_seeking", [0.0, 0.5, 1.0]),  # each is more than 1/3 from those before
        ("age_bands", [0.0, 0.6, 1.0]),  # no age is in the middle band: the farthest fills in
    ],
)
def test_starts(start, expected):
    points, ages = np.array([[0.0], [0], [0.1], [0.5], [0.6], [1]]), np.array([9, 0, 1, 2, 29, 30])
    assert first_centres(start, points, ages, 3, cdist, None)[:, 0].tolist() == expected


def test_the_random_start_follows_the_seed(portfolio):
    def labels(seed):
        return KMeans(portfolio, KMeansSettings(start="random"), seed).clusters(60).labels.tolist()

    assert labels(1) == labels(1) != labels(2)


def test_points_are_shared_by_best_estimate_and_a_surplus_is_shared_again():
    values, lines = np.array([600.0, 300, 100, 0.01]), np.array([100, 100, 100, 100])
    assert share_points(values, lines, 21).tolist() == [12, 6, 2, 1]
    assert share_points(values, np.array([4, 100, 100, 100]), 21).tolist() == [4, 12, 4, 1]


@given(seeds, st.floats(0, 1.2))
def test_every_point_is_shared_within_the_bounds(seed, fullness):
    random = np.random.default_rng(seed)
    lines, values = (
        random.integers(1, 30, 12),
        random.lognormal(0, 3, 12) * random.integers(-1, 2, 12),
    )
    count = 12 + round(fullness * (lines.sum() - 12))
    points = share_points(values, lines, count)
    assert points.sum() == min(count, lines.sum())
    assert ((points >= 1) & (points <= lines)).all()


@pytest.fixture(scope="module")
def clusters(portfolio):
    return KMeans(portfolio, KMeansSettings(), 1).clusters(120)


def test_the_taylor_correction_moves_the_age_alone_by_the_mean_squared_distance(clusters):
    plain, corrected = (clusters.points(a).table for a in (0.0, 2.0))
    moved = np.bincount(clusters.labels).argmax()
    members = clusters.labels == moved
    exits, weights = (
        clusters.portfolio.line_exits[members],
        sizes_of(clusters.portfolio.lines)[members],
    )
    squares = ((exits - np.average(exits, 0, weights)) ** 2).sum(axis=1)
    shift = corrected["age"][moved] - plain["age"][moved]
    assert shift == pytest.approx(-2 * np.average(squares, weights=weights)) and shift < 0
    pd.testing.assert_frame_equal(plain.drop(columns="age"), corrected.drop(columns="age"))


def test_a_large_correction_keeps_each_age_within_its_cluster(clusters):
    youngest = clusters.portfolio.lines["age"].groupby(clusters.labels).min()
    assert (clusters.points(1000).table["age"] >= youngest).all()


def test_stored_centroids_start_the_next_run(clusters, portfolio, tmp_path, caplog):
    table = centroid_table(portfolio.classes, clusters.points(0).table, clusters.centroids())
    table[table["product"] != "AVENIR"].to_parquet(path := tmp_path / "centroids.parquet")
    restarted = KMeans(portfolio, KMeansSettings(start="file", centroids=str(path)), 1).clusters(
        120
    )
    assert "lacks 1 of the 11 classes" in caplog.text
    # Clusters keep their order, which a start from anywhere else would shuffle.
    assert 0.8 < (restarted.labels == clusters.labels).mean() < 1

    for broken, complaint in (
        (table.drop(columns="exit_30"), "lacks a column"),
        (table.assign(product="OTHER"), "none of today's classes"),
    ):
        broken.to_parquet(path)
        with pytest.raises(InputError, match=f"compression.kmeans.centroids.*{complaint}"):
            KMeans(portfolio, KMeansSettings(start="file", centroids=str(path)), 1)
    path.write_text("no table")
    with pytest.raises(InputError, match="cannot be read"):
        KMeans(portfolio, KMeansSettings(start="file", centroids=str(path)), 1)


@pytest.mark.parametrize(
    "given",
    [
        {"start": "file"},
        {"centroids": "old.parquet"},
        {"start": "file", "centroids": "data/artefacts/compression/centroids.parquet"},
    ],
)
def test_the_start_from_a_file_needs_a_file_of_its_own(given):
    with pytest.raises(ValueError, match="centroids"):
        KMeansSettings(**given)
