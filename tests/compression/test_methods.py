"""What `compress` promises, whatever the method."""

import numpy as np
import pandas as pd
import pytest
from support import example, tiny

from eurofund.compression import compress
from eurofund.errors import InputError
from eurofund.parameters.compression import CompressionSettings
from eurofund.portfolio import build_book
from eurofund.portfolio.book import AMOUNTS
from eurofund.tables import read_table
from eurofund.tables.text import as_csv

METHODS = ["nnls", "kmeans", "calibrated"]
GAPS = ["euro_reserve_gap", "unit_linked_reserve_gap", "annuity_reserve_gap"]


@pytest.fixture(scope="module")
def results(arguments, settings):
    return {m: compress(*arguments, settings.model_copy(update={"method": m})) for m in METHODS}


def by_hand(policies, method, count, **rates):
    tables = tiny.inputs(policies, {"cost_per_policy": 10}, q=0.02, total=0.05, **rates)
    book = [tables[name] for name in example.BOOK_TABLES]
    settings = CompressionSettings(method=method, count=count)
    result = compress(*book, tiny.DATE, tiny.flat(0.02, 8), settings)
    build_book(result.points, *book[1:], tiny.DATE)  # which checks them
    return result


@pytest.mark.parametrize("method", METHODS)
def test_a_points_amounts_are_its_policies_times_their_weights(results, method):
    result, policies = results[method], example.tables()["policies"]
    assert 100 < len(result.points) <= 120
    assert result.trace["policy_id"].tolist() == policies["policy_id"].tolist()
    assert (result.trace["weight"] >= 0).all()
    weighted = policies[list(AMOUNTS)].mul(result.trace["weight"].to_numpy(), axis=0)
    points = result.points.set_index("policy_id")
    sums = weighted.groupby(result.trace["point_id"].to_numpy()).sum().loc[points.index]
    np.testing.assert_allclose(sums, points[list(AMOUNTS)], rtol=1e-7)
    for name in ("product", "guaranteed_rate"):
        assert points[name][result.trace["point_id"]].tolist() == policies[name].tolist()


@pytest.mark.parametrize("method", METHODS)
def test_the_csv_file_reads_back_as_policies(results, method, tmp_path):
    (path := tmp_path / "points.csv").write_text(as_csv(points := results[method].points))
    read = read_table(path, "policies").reset_index(drop=True)
    pd.testing.assert_frame_equal(read, points, rtol=1e-14)


def test_calibrated_points_are_real_policies_and_conserve_every_total(results):
    result, policies = results["calibrated"], example.tables()["policies"].reset_index(drop=True)
    kept = result.trace[result.trace["weight"] > 0]
    points = result.points.set_index("policy_id").loc[kept["point_id"]]
    terms = [name for name in points if name not in (*AMOUNTS, "age", "issue_age", "seniority")]
    pd.testing.assert_frame_equal(
        points[terms].set_axis(kept.index), policies.loc[kept.index, terms]
    )
    before = policies[list(AMOUNTS)].groupby(result.trace["class"]).sum()
    after = points[list(AMOUNTS)].groupby(kept["class"].to_numpy()).sum()
    np.testing.assert_allclose(after, before, rtol=1e-8)
    assert result.classes[GAPS].abs().max(axis=None) < 1e-6


def test_a_gap_in_reserves_is_reported(results, arguments, settings, caplog):
    assert results["kmeans"].classes[GAPS[:2]].abs().max(axis=None) < 1e-6
    result = compress(*arguments, settings.model_copy(update={"method": "nnls", "count": 20}))
    gap = result.points["euro_reserve"].sum() - arguments[0]["euro_reserve"].sum()
    assert result.classes["euro_reserve_gap"].sum() == pytest.approx(gap) and abs(gap) > 1000
    assert "The nnls model points do not conserve reserves" in caplog.text


def test_the_same_inputs_give_the_same_points(results, arguments, settings):
    assert compress(*arguments, settings).points.equals(results["calibrated"].points)


@pytest.mark.parametrize("method", METHODS)
def test_fewer_points_than_classes_is_an_error(arguments, method):
    with pytest.raises(InputError, match=r"compression.count: 5 .* 4\d classes.*Raise it"):
        compress(*arguments, CompressionSettings(method=method, count=5))


@pytest.mark.parametrize("method", ["kmeans", "calibrated"])
def test_one_point_a_class_still_conserves_reserves(arguments, settings, method, caplog):
    result = compress(*arguments, settings.model_copy(update={"method": method, "count": 11}))
    assert result.classes["points"].tolist() == [1] * 11
    conserved = GAPS if method == "calibrated" else GAPS[:2]
    assert result.classes[conserved].abs().max(axis=None) < 1e-6
    assert ("with one policy each" in caplog.text) == (method == "calibrated")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("count", [2, 3, 100])
@pytest.mark.parametrize(
    "rows",
    [
        [{}],
        [{}] * 6,
        [{"guaranteed_rate": 0.01}, *[{"age": 40 + n} for n in range(5)]],
        [{"euro_reserve": 0.0, "age": 40 + n} for n in range(5)],
        [{"euro_reserve": 0.0, "count": 0.0, "age": 40 + n} for n in range(5)],
        [{"euro_reserve": 1000.0 * (n % 2), "count": n % 2, "age": 40 + n} for n in range(6)],
    ],
    ids=["alone", "identical", "class of one", "no reserves", "nothing", "some empty"],
)
def test_odd_books_just_work(rows, method, count):
    result = by_hand(rows, method, count)
    assert 1 <= len(result.points) <= min(count, len(rows))
    assert set(result.trace["point_id"]) == set(result.points["policy_id"])
    reserves = sum(row.get("euro_reserve", 1000) for row in rows)
    assert result.points["euro_reserve"].sum() == pytest.approx(reserves)


def test_one_point_holds_euros_and_units_that_no_policy_holds_together():
    rows = [{}, {"euro_reserve": 0.0, "unit_linked_reserve": 500.0}]
    points = by_hand(rows, "calibrated", 1).points
    assert points[["euro_reserve", "unit_linked_reserve", "count"]].to_numpy().tolist() == [
        [1000, 500, 2]
    ]


def test_more_points_than_policies_gives_the_policies():
    result = by_hand([{"age": 40.5}, {"age": 40.7}], "calibrated", 5)
    assert result.points["age"].tolist() == [40.5, 40.7]
    assert result.trace["weight"].tolist() == [1, 1]


def test_a_policy_left_out_is_traced_to_the_nearest_point():
    rows = [{"maturity_date": tiny.in_years(term)} for term in (2, 2, 2, 6, 6, 6)]
    result = by_hand(rows, "calibrated", 2)
    assert result.trace["point_id"].tolist() == ["MP-1"] * 3 + ["MP-2"] * 3
    assert result.points["euro_reserve"].tolist() == pytest.approx([3000, 3000])
