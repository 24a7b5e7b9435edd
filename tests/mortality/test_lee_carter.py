import numpy as np
import pytest

from eurofund.mortality.forecasts import forecast
from eurofund.mortality.history import History
from eurofund.mortality.lee_carter import LeeCarter, LeeCarterForest
from eurofund.mortality.surface import life_expectancy

AGES, YEARS = np.arange(60, 80), np.arange(2000, 2020)
LEVEL, SLOPE = -9 + 0.08 * AGES, np.linspace(2, 1, 20) / 30
STEPS = np.random.default_rng(0).normal(-0.4, 0.2, 20)
INDEX = np.cumsum(STEPS) - np.cumsum(STEPS).mean()


def exact(extra=0.0):
    exposure = np.full((20, 20), 1e8)
    deaths = exposure * np.exp(LEVEL[:, None] + np.outer(SLOPE, INDEX) + extra)
    return History(AGES, YEARS, deaths, exposure)


@pytest.mark.parametrize("corner", [False, True])
def test_recovers_its_own_parameters(corner):
    model = LeeCarter.fit(exact().only(~(corner * np.outer(AGES > 70, YEARS > 2016))))
    for found, wanted in ((model.level, LEVEL), (model.slope, SLOPE), (model.index, INDEX)):
        np.testing.assert_allclose(found, wanted, atol=1e-6)


def test_fitted_deaths_add_up_at_each_age(history):
    fitted = history.exposure * np.exp(LeeCarter.fit(history).surface(history.years).mean)
    np.testing.assert_allclose(fitted.sum(axis=1), history.deaths.sum(axis=1), rtol=1e-7)


def test_forecast_is_a_random_walk_whose_drift_is_estimated():
    surface, steps = forecast(LeeCarter.fit(exact()), exact(), 30), STEPS[1:]
    wanted = LEVEL + SLOPE * (INDEX[-1] + 30 * steps.mean())
    np.testing.assert_allclose(surface.mean[:, -1], wanted, atol=1e-6)
    variance = SLOPE**2 * steps.var(ddof=1) * (30 + 30**2 / 19)
    np.testing.assert_allclose(surface.variance[:, -1], variance, rtol=1e-4)


def test_the_forest_learns_a_cohort_and_leaves_the_deviations_alone():
    history = exact(0.1 * (np.abs(np.subtract.outer(-AGES, -YEARS) - 1940) <= 2))
    plain, corrected = (
        LeeCarter.fit(history),
        LeeCarterForest.fit(history, np.random.default_rng(0)),
    )
    errors = [(m.surface(YEARS).mean - history.log_rates).std() for m in (plain, corrected)]
    assert errors[1] < errors[0] / 2
    paths = [
        forecast(m, history, 5).deviations(8, np.random.default_rng(1)) for m in (plain, corrected)
    ]
    np.testing.assert_allclose(*paths)


def test_life_expectancy_at_constant_rates():
    assert life_expectancy(np.full((30, 2), [0.05, 0.5])) == pytest.approx([20, 2])
