import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import nnls

from eurofund.compression.nnls import Nnls, active_set_path


@given(st.integers(0, 10_000))
def test_the_last_step_is_scipys_solution(seed):
    random = np.random.default_rng(seed)
    flows, target = random.normal(size=(12, 8)) + 1, random.normal(size=12) + 1
    steps = active_set_path(flows, target)
    weights = np.zeros(8)
    weights[steps[-1].columns] = steps[-1].weights
    np.testing.assert_allclose(weights, nnls(flows, target)[0], atol=1e-9)
    errors = [np.linalg.norm(flows[:, step.columns] @ step.weights - target) for step in steps]
    assert (np.diff(errors) <= 1e-12).all()
    assert all((step.weights > 0).all() for step in steps)


def test_a_line_whose_weight_would_turn_negative_is_dropped():
    flows = np.array([[1.0, 1, 0], [1, 0, 1], [0.3, 0, 0]])
    steps = active_set_path(flows, np.array([1, 1, -0.1]))
    assert steps[0].columns.tolist() == [0]
    assert sorted(steps[-1].columns) == [1, 2]


@pytest.fixture(scope="module")
def method(portfolio):
    return Nnls(portfolio)


@pytest.mark.parametrize("count", [11, 25, 60, 120])
def test_the_tolerance_is_the_least_that_keeps_to_the_count(method, count):
    def kept(tolerance):
        return sum(len(stop.columns) for stop in method._stops(tolerance))

    gradients = {step.gradient for path in method._paths for step in path}
    assert method.tolerance(count) == min(each for each in gradients if kept(each) <= count)
    assert count - 2 <= len(method.points(count).table) <= count


def test_with_no_tolerance_the_central_flows_are_matched(method, portfolio):
    count, basis = len(portfolio.lines) - 1, portfolio.basis
    assert method.tolerance(count) == 0
    points = method.points(count).table
    before, after = (
        basis.central_flows(basis.book(table, ["class"]), "class")
        for table in (portfolio.lines, points)
    )
    assert len(points) < count / 3
    assert np.abs(after - before).sum() < 1e-6 * np.abs(before).sum()
