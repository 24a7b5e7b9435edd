import functools
import pickle

import numpy as np
import pytest
from safetensors.numpy import save_file
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV, GroupKFold
from support import example

from eurofund.errors import InputError
from eurofund.proxies import (
    DeflatedProxy,
    ForestProxy,
    LinearProxy,
    OutsideTrainingWarning,
    PerceptronProxy,
    XGBoostProxy,
    load_proxy,
    scenario_paths,
)

pytestmark = pytest.mark.filterwarnings("ignore::eurofund.proxies.OutsideTrainingWarning")

MODELS = {
    "default": DeflatedProxy(epochs=4),
    "ridge": LinearProxy(alpha=1e-7),
    "lasso": LinearProxy("lasso", 1e-4),
    "perceptron": PerceptronProxy("relu", (32,), 0.1),
    "forest": ForestProxy(features=0.4, leaf=2),
    "xgboost": XGBoostProxy(),
}
every_model = pytest.mark.parametrize("name", MODELS)


def drawn(seed, count=600):
    return example.scenarios(count, 4, seed, sampling="plain")


def portfolio(table):
    """A zero-coupon bond, and shares."""
    return 100 * table.deflator[:, 4] + 40 * table.equity[:, 2]


def put(table):
    return table.deflator[:, 4] * np.maximum(1.1 - table.equity[:, 4], 0)


def r2(proxy, function):
    return proxy.score(drawn(2), function(drawn(2)))


@functools.cache
def fitted(name):
    return clone(MODELS[name]).fit(drawn(1), portfolio(drawn(1)))


@every_model
def test_each_model_learns_a_known_portfolio(name):
    assert r2(fitted(name), portfolio) > {"ridge": 0.99999, "forest": 0.93, "xgboost": 0.93}.get(
        name, 0.97
    )


@pytest.mark.parametrize("name", ["perceptron", "forest", "xgboost"])
def test_curved_models_learn_a_put_which_a_line_cannot(name):
    line, curved = (clone(MODELS[n]).fit(drawn(1), put(drawn(1))) for n in ("ridge", name))
    assert r2(line, put) < 0.8 < 0.95 < r2(curved, put)


def test_the_network_learns_what_the_deflated_features_miss():
    def straddle(table):
        return np.abs(np.log(table.property[:, 3] / table.property[:, 2]) - 0.02)

    alone, helped = (DeflatedProxy(epochs=n).fit(drawn(1), straddle(drawn(1))) for n in (0, 60))
    assert 1 - r2(helped, straddle) < (1 - r2(alone, straddle)) / 4


def test_the_perceptron_learns_on_a_large_set_too():
    large = drawn(3, 2600)
    assert r2(clone(MODELS["perceptron"]).fit(large, put(large)), put) > 0.97


def test_an_option_that_hardly_paid_in_training_does_not_blow_up(sets):
    few, test = sets.of("paper"), sets.of("test")
    errors = DeflatedProxy(epochs=0).fit(few.paths, few.values).predict(test.paths) - test.values
    assert np.abs(errors).max() < 0.1 * test.values.mean()


def test_the_default_matches_the_central_scenario_when_it_has_it(sets):
    data, central = sets.of("paper", "central"), sets.of("central")
    proxy = DeflatedProxy(epochs=0).fit(data.paths, data.values)
    assert proxy.predict(central.paths) == pytest.approx(central.values, rel=2e-5)


@every_model
def test_a_reloaded_model_predicts_the_same(name, tmp_path):
    fitted(name).save(tmp_path / "proxy")
    again = load_proxy(tmp_path / "proxy")
    assert again.get_params() == fitted(name).get_params()
    np.testing.assert_array_equal(again.predict(drawn(2)), fitted(name).predict(drawn(2)))


@pytest.mark.parametrize("name", ["default", "perceptron", "forest", "xgboost"])
def test_a_seed_fixes_the_bytes(name, tmp_path):
    table, files = drawn(1).take(slice(200)), []
    for at, seed in enumerate((1, 1, 2)):
        proxy = clone(MODELS[name]).set_params(seed=seed)
        proxy.set_params(**{"epochs": 30} if name == "default" else {})
        proxy.fit(table, put(table)).save(tmp_path / str(at))
        files.append(((tmp_path / str(at)).read_bytes(), proxy.predict(drawn(2)).tolist()))
    assert files[0] == files[1]
    assert files[0][1] != files[2][1]


def test_a_table_its_frame_in_any_order_and_its_paths_predict_alike():
    table, proxy = drawn(2).take(slice(20)), fitted("default")
    frame = table.to_frame().sample(frac=1, random_state=0)
    for given in (frame, scenario_paths(table)):
        np.testing.assert_allclose(proxy.predict(given), proxy.predict(table), rtol=1e-6)
    np.testing.assert_allclose(proxy.predict(table.take([7])), proxy.predict(table)[7], rtol=1e-5)


def test_scikit_learn_searches_over_a_proxy():
    table = drawn(1)
    search = GridSearchCV(LinearProxy(), {"alpha": [1e-6, 10.0]}, cv=GroupKFold(3))
    search.fit(scenario_paths(table), portfolio(table), groups=table.batch)
    assert search.best_params_ == {"alpha": 1e-6}


@pytest.mark.filterwarnings("error")
def test_only_scenarios_outside_training_are_warned_of():
    proxy, paths = fitted("ridge"), scenario_paths(drawn(1))[:5].copy()
    proxy.predict(paths)
    paths[3, 2:, 8] *= 20
    with pytest.warns(OutsideTrainingWarning, match="1 of 5.*number 4, by equity in year 2"):
        proxy.predict(paths)
    assert proxy.outside(paths).tolist() == [False, False, False, True, False]
    assert proxy.outside(drawn(2)).mean() < 0.03


def test_scenarios_on_another_curve_are_all_outside():
    table = drawn(2)
    assert fitted("ridge").outside(table.rebased(table.curve.shifted(0.001))).all()


def test_bad_data_is_refused_with_its_cure():
    table = drawn(1)
    values, paths = portfolio(table), scenario_paths(table).copy()
    paths[2, 1, 0] = np.nan
    for call, message in (
        (lambda: LinearProxy().fit(table, values[:-1]), r"Give \(600,\)"),
        (lambda: LinearProxy().fit(table, np.where(values > 0, np.nan, 1)), "scenario 1"),
        (lambda: LinearProxy().fit(table.take([0, 1]), values[:2]), "too few"),
        (lambda: LinearProxy("l3").fit(table, values), "ridge or lasso"),
        (lambda: fitted("ridge").predict(paths), "Scenario 3"),
        (lambda: fitted("ridge").predict(paths[0]), "holds no scenarios"),
        (lambda: fitted("ridge").predict(table.until(3)), "up to year 4"),
    ):
        with pytest.raises(InputError, match=message):
            call()
    with pytest.raises(NotFittedError):
        LinearProxy().predict(table)


@every_model
def test_a_constant_is_learnt_from_one_repeated_scenario_of_one_year(name):
    table = drawn(1).until(1).central().take([0] * 12)
    assert clone(MODELS[name]).fit(table, np.full(12, 5.0)).predict(table) == pytest.approx(5, 0.02)


def test_other_files_are_not_loaded(tmp_path):
    (tmp_path / "pickled").write_bytes(pickle.dumps([1, 2]))
    save_file({"weights": np.zeros(2)}, tmp_path / "foreign")
    for name in ("pickled", "foreign"):
        with pytest.raises(InputError, match="is no saved proxy"):
            load_proxy(tmp_path / name)
    with pytest.raises(InputError, match="There is no file"):
        load_proxy(tmp_path / "absent")
