"""The selection of subsets, and the scenarios that it is made on."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import block_diag
from scipy.optimize import nnls

from eurofund.compression.contrasts import _bonus_rates, contrasting_scenarios, contrasting_values
from eurofund.compression.matching import balanced, matching_totals, problem_of, spend
from eurofund.compression.subset import Subset

seeds = st.integers(0, 10_000)


def started(seed):
    random = np.random.default_rng(seed)
    columns = random.random((8, 20))
    columns /= np.linalg.norm(columns, axis=0)
    return Subset.fitted(columns, columns.sum(axis=1), np.arange(2))


def least_error(subset, choices):
    """Among the choices whose weights are all positive, by trying each."""
    fits = (nnls(subset.columns[:, list(chosen)], subset.target) for chosen in choices)
    return min(error for weights, error in fits if (weights > 0).all())


@given(seeds)
def test_the_best_addition_is_found(seed):
    subset = started(seed)
    choices = [(*subset.chosen, new) for new in range(20) if new not in subset.chosen]
    assert subset.grown().error == pytest.approx(least_error(subset, choices))


@given(seeds)
def test_no_exchange_is_left_that_helps(seed):
    subset = started(seed).grown().improved()
    kept = itertools.combinations(subset.chosen, len(subset.chosen) - 1)
    choices = [(*rest, new) for rest in kept for new in range(20) if new not in rest]
    assert subset.error**2 * 0.99 <= least_error(subset, choices) ** 2


def polynomial_class(seed, size=60):
    """Policies whose features are powers of one number, times their amount."""
    random = np.random.default_rng(seed)
    amounts = np.column_stack([random.lognormal(size=size), np.ones(size)])
    features = amounts[:, :1] * random.random((size, 1)) ** np.arange(8)
    totals, goal = amounts.sum(axis=0), features.sum(axis=0)
    return problem_of(amounts, totals, features, goal, matching_totals(amounts)), amounts, features


@given(seeds, st.integers(6, 15))
def test_the_budget_is_kept_and_totals_are_matched(seed, count):
    classes = [polynomial_class(seed + at) for at in range(3)]
    problems = [problem for problem, *_ in classes]
    subsets = spend(problems, count)
    assert sum(len(subset.chosen) for subset in subsets) == count
    for (problem, amounts, features), subset in zip(
        classes, balanced(problems, subsets), strict=True
    ):
        weights = subset.weights / problem.lengths[subset.chosen]
        assert (weights > 0).all()
        np.testing.assert_allclose(weights @ amounts[subset.chosen], amounts.sum(axis=0), rtol=1e-7)
        excess = weights @ features[subset.chosen] - features.sum(axis=0)
        np.testing.assert_allclose(problem.residual(subset), excess, atol=1e-9)


def test_balancing_solves_the_joint_least_squares_problem():
    classes = [polynomial_class(seed) for seed in range(10)]
    problems = [problem for problem, *_ in classes]
    subsets = spend(problems, 35)
    amounts, features = (
        [each[part][subset.chosen].T for each, subset in zip(classes, subsets, strict=True)]
        for part in (1, 2)
    )
    totals, goals = ([each[part].sum(axis=0) for each in classes] for part in (1, 2))
    rows = np.vstack([1e5 * block_diag(*amounts), block_diag(*features), np.hstack(features)])
    expected = nnls(rows, np.hstack([1e5 * np.hstack(totals), *goals, sum(goals)]))[0]

    def weights(found):
        return np.hstack(
            [s.weights / p.lengths[s.chosen] for p, s in zip(problems, found, strict=True)]
        )

    np.testing.assert_allclose(weights(balanced(problems, subsets)), expected, rtol=1e-5)
    assert not np.allclose(weights(subsets), expected, rtol=1e-3)


@pytest.fixture(scope="module")
def contrasts(portfolio):
    return contrasting_scenarios(portfolio.basis.central, np.random.default_rng(1))


def test_the_present_values_of_policies_add_up_to_their_class(portfolio, contrasts):
    """The method rests on this, under dynamic surrenders and shocks too."""
    basis = portfolio.basis
    own = contrasting_values(basis, basis.rows(portfolio.policies), "row", *contrasts)
    pooled = contrasting_values(basis, portfolio.pooled_book, "class", *contrasts)
    sums = np.zeros_like(pooled)
    np.add.at(sums, portfolio.policies["class"], own)
    np.testing.assert_allclose(sums, pooled, rtol=1e-10)
    by_shock = pooled.sum(axis=0).reshape(3, -1)
    assert by_shock[0].std() > 0.03 * by_shock[0].mean()
    assert (by_shock[1:] != by_shock[0]).all()


def test_each_group_is_credited_the_scenarios_rate_or_its_guarantee(portfolio, contrasts):
    table, credited = contrasts[0], np.full_like(contrasts[1], 0.025)
    columns, bonus = _bonus_rates(portfolio.pooled_book, "class", credited)
    run = portfolio.basis.alone(
        portfolio.pooled_book, table.take([0]), by=columns, bonus_rates=bonus[:1], detail="mean"
    )
    paid, base = (run.trail.flows[name][0, 0] for name in ("credited", "base"))
    expected = np.maximum(run.groups["guaranteed_rate"], 0.025)
    np.testing.assert_allclose(paid, expected * base, rtol=1e-12)
