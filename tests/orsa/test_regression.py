import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eurofund.errors import InputError
from eurofund.orsa.regression import Polynomial, errors, fit_polynomial, select_columns


def truth(x):
    return 5 + 2 * x[..., 0] - x[..., 1] ** 2 + 0.5 * x[..., 0] * x[..., 2] ** 2


@given(st.integers(0, 1000), st.floats(1e-3, 1e9))
def test_a_polynomial_is_found_exactly_in_any_unit(seed, unit):
    fitting, other = np.random.default_rng(seed).normal(1, 2, (2, 200, 4))
    proxy = fit_polynomial(fitting * unit, truth(fitting) * unit)
    np.testing.assert_allclose(proxy(other * unit) / unit, truth(other), atol=1e-6)


def test_noise_brings_few_terms_and_is_measured():
    random = np.random.default_rng(1)
    fitting, other = random.standard_normal((2, 2000, 6))
    proxy = fit_polynomial(fitting, truth(fitting) + random.normal(0, 0.7, 2000))
    labels = proxy.labels("abcdef")
    assert {"constant", "a", "b^2", "a * c^2"} <= set(labels)
    assert len(labels) < 12
    assert proxy.cross_validated_error == pytest.approx(0.7, rel=0.05)
    assert errors(proxy(other), truth(other))["rmse"] < 0.12


def test_selection_does_not_flatter_itself_on_pure_noise():
    random = np.random.default_rng(2)
    values = random.standard_normal(60)
    proxy = fit_polynomial(random.standard_normal((60, 6)), values)
    assert proxy.cross_validated_error > 0.85 * values.std()
    assert len(proxy.powers) < 10  # of the 30 that it may take


def test_columns_enter_as_a_plain_stepwise_regression_has_them():
    random = np.random.default_rng(3)
    columns = np.column_stack([np.ones(300), random.standard_normal((300, 9)).cumsum(axis=1)])
    values = columns @ random.standard_normal(10) + random.normal(0, 0.01, 300)
    plain = [0]
    while len(plain) < 10:
        left = [at for at in range(10) if at not in plain]
        plain.append(min(left, key=lambda at: np.linalg.lstsq(columns[:, [*plain, at]], values)[1]))
    assert select_columns(columns, values).columns.tolist() == plain


def test_weights_discount_noisy_points():
    random = np.random.default_rng(4)
    factors, noise = random.standard_normal((400, 3)), np.repeat([0.01, 10.0], 200)
    values = truth(factors) + noise * random.standard_normal(400)
    proxy = fit_polynomial(factors, values, weights=noise**-2)
    assert errors(proxy(factors), truth(factors))["rmse"] < 0.01


def test_still_and_repeated_factors_do_no_harm():
    moving = np.linspace(-1, 1, 40)
    factors = np.column_stack([moving, moving, np.zeros(40), np.full(40, 0.1)])
    assert fit_polynomial(factors, moving**2)(factors) == pytest.approx(moving**2)
    assert fit_polynomial(factors[:, 2:], np.full(40, 7.0))(factors[:, 2:]) == pytest.approx(7)


def test_a_proxy_is_stored_and_refitted():
    factors = np.random.default_rng(5).standard_normal((100, 3))
    doubled = fit_polynomial(factors, truth(factors)).refitted(factors, 2 * truth(factors))
    stored = Polynomial.from_json(json.loads(json.dumps(doubled.to_json(), allow_nan=False)))
    assert stored(factors.reshape(4, 25, 3)).ravel() == pytest.approx(2 * truth(factors))


def test_bad_points_are_refused():
    with pytest.raises(InputError, match="not a number"):
        fit_polynomial(np.eye(3), np.array([1, np.nan, 2]))
    with pytest.raises(InputError, match="two fitting points"):
        fit_polynomial(np.ones((1, 3)), np.ones(1))
