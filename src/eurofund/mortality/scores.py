"""How well a surface foresaw the data, and whether its long forecast can be believed."""

import numpy as np
from scipy.linalg import cholesky, solve_triangular
from scipy.special import chdtri, ndtri

from eurofund.mortality.history import History
from eurofund.mortality.surface import Surface, life_expectancy

SAVERS_AGES = (50, 95)
FORECAST_YEARS = 50
_LEVEL = 0.95
_RETIREMENT_AGE = 65
_FASTEST_IMPROVEMENT = 0.04  # a year, sustained
_GAIN = (1.0, 10.0)  # years of life expectancy at 65, over the forecast
_LEAST_WIDENING = 1.5  # from year 10 to the last; a random walk's is 2.2
_AGE_STEP = 10  # a younger cohort may be the frailer, but not by ten years of age


def savers(ages: np.ndarray) -> np.ndarray:
    """Which ages lie in `SAVERS_AGES`; all of them, if too few do."""
    within = (ages >= SAVERS_AGES[0]) & (ages <= SAVERS_AGES[1])
    return within if within.sum() > 1 else np.ones(len(ages), dtype=bool)


def scores(surface: Surface, test: History) -> dict[str, float]:
    """On the cells that `test` observes. Errors are in log rates, but for `rmse_rates`."""
    cells = test.observed
    errors = test.log_rates - surface.mean
    inside = np.abs(errors) <= ndtri(0.5 + _LEVEL / 2) * np.sqrt(
        surface.variance + surface.noise[:, None]
    )
    older = cells & savers(test.ages)[:, None]
    older = older if older.any() else cells
    root = cholesky(surface.covariance(cells).T, lower=True, overwrite_a=True, check_finite=False)
    whitened = solve_triangular(root, errors[cells], lower=True, check_finite=False)
    count, chi_square = len(whitened), float(whitened @ whitened)
    joint = -(chi_square + count * np.log(2 * np.pi)) / 2 - np.log(np.diag(root)).sum()
    rates = np.exp(test.log_rates) - np.exp(surface.mean)
    return {
        "cells": count,
        "rmse": np.sqrt(np.mean(errors[cells] ** 2)),
        "rmse_50_95": np.sqrt(np.mean(errors[older] ** 2)),
        "rmse_rates": np.sqrt(np.mean(rates[cells] ** 2)),
        "log_likelihood": joint,
        "coverage": inside[cells].mean(),
        "coverage_50_95": inside[older].mean(),
        "chi_square": chi_square,
        "chi_square_limit": chdtri(count, 1 - _LEVEL),
    }


def retirement_expectancy(ages: np.ndarray, rates: np.ndarray) -> np.ndarray:
    """Period life expectancy at 65, or at the nearest age there is, from rates by [age, ...]."""
    return life_expectancy(rates[ages >= min(_RETIREMENT_AGE, ages[-1])])


def plausibility(forecast: Surface) -> dict[str, float | bool | str]:
    """Of a forecast of `FORECAST_YEARS`, at `SAVERS_AGES`. `faults` names the tests that fail."""
    older = savers(forecast.ages)
    rates, spread = forecast.mean[older], np.sqrt(forecast.variance[older]).mean(axis=0)
    improvement = (rates[:, 0] - rates[:, -1]) / (len(forecast.years) - 1)
    first, last = retirement_expectancy(forecast.ages, np.exp(forecast.mean[:, [0, -1]]))
    tests = {
        "rates rise at some age": improvement.min() > 0,
        "rates fall too fast": improvement.max() < _FASTEST_IMPROVEMENT,
        "life expectancy out of range": _GAIN[0] < last - first < _GAIN[1],
        "rates fall with age": (rates[_AGE_STEP:, -1] > rates[:-_AGE_STEP, -1]).all(),
        "intervals stop widening": spread[-1] > _LEAST_WIDENING * spread[9],
    }
    return {
        "first_expectancy": first,
        "last_expectancy": last,
        "slowest_improvement": improvement.min(),
        "fastest_improvement": improvement.max(),
        "last_spread": spread[-1],
        "plausible": all(tests.values()),
        "faults": "; ".join(fault for fault, passed in tests.items() if not passed),
    }
