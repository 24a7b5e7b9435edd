import dataclasses

import numpy as np
import pandas as pd
import pytest
from scipy.stats import multivariate_normal

from eurofund.mortality.comparison import MODELS, choose, compare, splits
from eurofund.mortality.forecasts import forecast
from eurofund.mortality.history import History
from eurofund.mortality.lee_carter import LeeCarter
from eurofund.mortality.scores import plausibility, scores
from eurofund.parameters.ifrs17 import MortalitySettings


def test_splits_are_the_papers_and_the_choice_never_sees_the_hold_out():
    ones = np.ones((111, 47))
    found = {
        s.name: s for s in splits(History(np.arange(111), np.arange(1970, 2017), ones, ones), 22)
    }
    assert {
        name: (s.training.years[0], s.training.years[-1], s.test.years[0], s.test.years[-1])
        for name, s in found.items()
    } == {
        "in_sample": (1995, 2016, 1995, 2016),
        "two_years": (1995, 2014, 2015, 2016),
        "corner": (1995, 2016, 2014, 2016),
        "hold_out": (1985, 2006, 2007, 2016),
        "selection": (1975, 1996, 1997, 2006),
    }
    corner = found["corner"]
    assert corner.test.observed[61:].all() and corner.test.observed.sum() == 150
    assert not corner.training.observed[61:, -3:].any()
    assert corner.training.observed.sum() == 111 * 22 - 150


def test_choice_takes_the_least_early_error_among_plausible_processes():
    rows = [
        ("selection", "lee_carter", True, 0.01),
        ("selection", "constant_noise", False, 0.02),
        ("selection", "scaled_noise", True, 0.03),
        ("selection", "trend", True, 0.04),
        ("hold_out", "trend", True, 0.001),
    ]
    assert (
        choose(pd.DataFrame(rows, columns=["split", "model", "plausible", "rmse_50_95"]))
        == "scaled_noise"
    )


def test_scores_of_data_drawn_from_the_surface_itself(history):
    surface = forecast(LeeCarter.fit(history), history, 4)
    law = multivariate_normal(surface.mean.ravel(), surface.covariance(surface.mean < 1))
    found = []
    for draw in law.rvs(200, random_state=0):
        rates = np.exp(draw.reshape(surface.mean.shape))
        found.append(
            scores(surface, History(surface.ages, surface.years, 1e9 * rates, 1e9 + 0 * rates))
        )
    table = pd.DataFrame(found)
    assert table["log_likelihood"].iloc[-1] == pytest.approx(law.logpdf(draw))
    assert table["rmse"].iloc[-1] == pytest.approx(np.sqrt(np.mean((draw - law.mean) ** 2)))
    assert table["coverage"].mean() == pytest.approx(0.95, abs=0.015)
    assert (table["chi_square"] <= table["chi_square_limit"]).mean() == pytest.approx(
        0.95, abs=0.04
    )


def test_each_test_of_plausibility_can_fail(history):
    surface, years = forecast(LeeCarter.fit(history), history, 50), np.arange(50)
    surface = dataclasses.replace(surface, mean=surface.mean[:, :1] - 0.007 * years)
    assert plausibility(surface)["plausible"]
    for fault, change in {
        "rise at some age": {"mean": surface.mean + 0.01 * np.outer(history.ages == 60, years)},
        "too fast": {"mean": surface.mean - 0.04 * years},
        "out of range": {"mean": surface.mean + 0.0069 * years},
        "fall with age": {"mean": surface.mean[::-1]},
        "stop widening": {"processes": np.eye(50)[None]},
    }.items():
        assert fault in plausibility(dataclasses.replace(surface, **change))["faults"]


def test_a_short_history_gets_the_papers_splits_and_the_trend(history, caplog):
    found = compare(history.window(8), MortalitySettings(), threads=2)
    assert set(found.scores["split"]) == {"in_sample", "two_years", "corner"}
    assert found.metrics()["model"] == "trend" and "rmse" not in found.metrics()
    assert "too few to choose" in caplog.text
    tables = found.tables()
    assert all(np.isfinite(t.select_dtypes("number")).all(axis=None) for t in tables.values())
    assert set(tables["forecasts"]["model"]) == set(MODELS)
