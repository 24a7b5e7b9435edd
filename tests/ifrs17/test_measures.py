import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

from eurofund.ifrs17 import measures

MEASURES = ("value_at_risk", "tail_value_at_risk")
LEVELS = st.floats(0.5, 0.995)


def test_measures_of_a_normal_law():
    values = 100 + 3 * norm.ppf((np.arange(20_000) + 0.5) / 20_000)
    value, tail = (measures.adjustment(values, 0.75, measure) for measure in MEASURES)
    assert value == pytest.approx(3 * norm.ppf(0.75), rel=1e-3)
    assert tail == pytest.approx(3 * norm.pdf(norm.ppf(0.75)) / 0.25, rel=1e-3)
    assert measures.implied_confidence(values, 3.0) == pytest.approx(norm.cdf(1), abs=1e-3)


@given(st.lists(st.integers(-50, 1000), min_size=2, max_size=60), LEVELS, LEVELS)
def test_the_tail_is_never_below_the_quantile_which_rises_with_the_level(values, one, other):
    values, (low, high) = np.array(values, float), sorted((one, other))
    value, tail = (measures.adjustment(values, low, measure) for measure in MEASURES)
    assert 0 <= value <= tail
    assert measures.adjustment(values, high, MEASURES[0]) >= value - 1e-9
    assert measures.adjustment(values, high, MEASURES[1]) >= tail - 1e-9


def test_sampling_error_is_the_spread_of_repeated_runs():
    random = np.random.default_rng(0)
    runs = random.standard_normal((500, 2000))
    for measure in MEASURES:
        stated = [measures.sampling_error(run, 0.75, measure, random) for run in runs.T[:20]]
        spread = measures.adjustment(runs, 0.75, measure).std()
        assert np.mean(stated) == pytest.approx(1.96 * spread, rel=0.12)


def test_the_interval_of_a_ratio_of_spreads_holds_the_truth():
    runs = np.random.default_rng(0).standard_normal((1500, 2, 96))
    ratios, widths = np.transpose([measures.spread_ratio(a + b, a) for a, b in runs])
    assert np.mean(np.abs(ratios - np.sqrt(2)) <= widths) == pytest.approx(0.95, abs=0.02)


def test_independent_groups_contribute_their_variances():
    values = np.random.default_rng(0).normal(5, [1, 2], (40_000, 2))
    assert measures.contributions(values) == pytest.approx([0.2, 0.8], abs=0.01)
