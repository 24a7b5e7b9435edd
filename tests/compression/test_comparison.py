"""The methods against the whole book, and the study of k-means."""

import numpy as np
import pytest

from eurofund.alm import value
from eurofund.compression.comparison import Yardstick, compare, sizes_to_try
from eurofund.compression.kmeans_study import study_kmeans
from eurofund.compression.methods import portfolio_of
from eurofund.parameters.compression import CompressionSettings
from eurofund.parameters.solvency import SolvencySettings
from eurofund.parameters.valuation import ValuationSettings
from eurofund.solvency import assess


def scr(fund, table):
    return assess(fund, table, settings=SolvencySettings(regime=2016, selection_scenarios=64)).scr


@pytest.fixture(scope="module")
def comparison(portfolio, settings, fund, scenarios):
    yardstick = Yardstick(fund, scenarios, ValuationSettings(), scr)
    return compare(portfolio, settings, yardstick, 1, [30, 60, settings.count])


def test_the_whole_book_is_the_closings(comparison, fund, scenarios):
    rows = {name: table[table["method"] == "book"] for name, table in comparison.tables.items()}
    valuation, book = value(fund, scenarios), rows["summary"].iloc[0]
    expected = valuation.metrics() | {"scr": scr(fund, scenarios), "cells": 1500 * 256 * 30}
    for name in ("best_estimate", "tvog", "scr", "cells"):
        assert book[name] == pytest.approx(expected[name], rel=1e-8)
    by_scenario = valuation.stochastic.best_estimate
    np.testing.assert_allclose(rows["by_scenario"]["best_estimate"], by_scenario, rtol=1e-10)
    assert rows["by_year"]["present_value"].sum() == pytest.approx(by_scenario.mean())
    assert rows["by_class"]["best_estimate"].sum() == pytest.approx(expected["best_estimate"])


def test_the_metrics_are_those_of_the_exported_file(comparison, portfolio, fund, scenarios):
    compressed = fund.replace(book=portfolio.basis.book(comparison.export.points))
    own, whole = (value(each, scenarios).metrics() for each in (compressed, fund))
    metrics = comparison.metrics()
    for name in ("best_estimate", "tvog"):
        assert metrics[f"{name}_error"] == pytest.approx(own[name] / whole[name] - 1, abs=1e-9)
    assert metrics["points"] == len(comparison.export.points)


def test_calibrated_points_beat_the_papers_methods_on_unseen_scenarios(comparison):
    metrics = comparison.metrics()
    assert metrics["class_error"] < 0.5e-4
    assert abs(metrics["best_estimate_error"]) < 0.005e-2
    assert abs(metrics["tvog_error"]) < 0.1e-2
    assert abs(metrics["scr_error"]) < 0.5e-2
    values = comparison.tables["by_scenario"].pivot(index="scenario", columns="method")
    errors = values["best_estimate"].sub(values["best_estimate", "book"], axis=0).abs().mean()
    assert 10 * errors["calibrated"] < errors[["nnls", "kmeans", "kmeans_taylor"]].min()


def test_errors_fall_as_points_are_added(comparison, portfolio):
    for _, rows in comparison.tables["sizes"].groupby("method"):
        assert rows["points"].is_monotonic_increasing
        assert rows["book_error"].iloc[-1] < rows["book_error"].iloc[0] / 2
    assert sizes_to_try(portfolio, 352) == [22, 44, 88, 176, 352]
    assert sizes_to_try(portfolio, 11) == [11]


def test_the_study_tries_every_distance_start_and_coefficient(portfolio, settings, comparison):
    tables = study_kmeans(portfolio, settings, 1)
    choices = tables["kmeans_choices"].set_index("name")
    assert choices["choice"].value_counts().to_dict() == {"distance": 5, "start": 6}
    assert choices["line_error"].nunique() == 10  # the settings' own run is in both lists
    assert (choices["index_q50"] > 0).all()
    errors = comparison.tables["summary"].set_index("method")["line_error"]
    by_coefficient = tables["kmeans_taylor"].set_index("coefficient")["line_error"]
    assert by_coefficient[[0, 1]].tolist() == errors[["kmeans", "kmeans_taylor"]].tolist()
    assert choices["line_error"]["manhattan"] == errors["kmeans_taylor"]
    worst = tables["kmeans_curves"].query("cluster == 'worst'")
    gap = (worst["point"] - worst["centroid"]).abs().sum()
    assert gap == pytest.approx(tables["kmeans_gaps"]["gap"].max())


def test_a_count_that_merges_nothing_is_studied_at_the_papers_share(arguments):
    settings = CompressionSettings(classes=())
    portfolio = portfolio_of(arguments[0].head(150), *arguments[1:], settings)
    tables = study_kmeans(portfolio, settings, 1)
    assert len(tables["centroids"]) == len(portfolio.lines)
    assert tables["kmeans_choices"]["points"].max() == round(len(portfolio.lines) * 0.1344)
