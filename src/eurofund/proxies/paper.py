"""Fluteau's four proxies (section 2.3), on the paper's features: ten series, year by year."""

import warnings
from typing import Any, ClassVar

import numpy as np

from eurofund.errors import InputError
from eurofund.proxies.fitted import Arrays
from eurofund.proxies.paths import PAPER_SERIES
from eurofund.proxies.supervised import SupervisedProxy
from eurofund.seeds import stream

_ACTIVATIONS: dict[str, Any] = {
    "identity": lambda values: values,
    "relu": lambda values: np.maximum(values, 0),
    "tanh": np.tanh,
}
_BINS = 48  # the splits that a tree may choose from, for each feature
_MOST_FOR_LBFGS = 2500  # scenarios: beyond, a stochastic solver gets further in the same time
_BATCH, _ADAM = 128, ((25, 1e-3), (15, 2e-4), (8, 3e-5))  # epochs, at falling rates


def _features(paths: np.ndarray) -> np.ndarray:
    return paths[:, 1:, : len(PAPER_SERIES)].reshape(len(paths), -1)


def _scaling(paths: np.ndarray) -> Arrays:
    features = _features(paths).astype(float)
    spread = features.std(axis=0)
    return {"mean": features.mean(axis=0), "spread": np.where(spread > 1e-7, spread, 1.0)}


def _scaled(paths: np.ndarray, scaling: Arrays) -> np.ndarray:
    return (_features(paths) - scaling["mean"]) / scaling["spread"]


def _seed(seed: int, name: str) -> int:
    return int(stream(seed, f"proxies/{name}").integers(2**31))


def _fitted(model: Any, features: np.ndarray, values: np.ndarray) -> Any:
    """The limit on iterations is part of the model: cross-validation judges the result."""
    from sklearn.exceptions import ConvergenceWarning

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        return model.fit(features, values)


class LinearProxy(SupervisedProxy):
    """Ridge or lasso regression. `alpha` is per scenario; the smallest is nearly least squares."""

    space: ClassVar = {"penalty": ("ridge", "lasso"), "alpha": (1e-7, 1e-4, 1e-3, 1e-2, 1e-1)}

    def __init__(self, penalty: str = "ridge", alpha: float = 1e-3) -> None:
        self.penalty, self.alpha = penalty, alpha

    def _fit(self, paths: np.ndarray, values: np.ndarray, groups: np.ndarray) -> Arrays:
        from sklearn.linear_model import Lasso, Ridge

        models = {
            "ridge": Ridge(self.alpha * len(paths), fit_intercept=False),
            "lasso": Lasso(self.alpha, fit_intercept=False, precompute=True),
        }
        if self.penalty not in models:
            raise InputError(f"There is no penalty {self.penalty!r}. Use ridge or lasso.")
        scaling = _scaling(paths)
        model = _fitted(models[self.penalty], _scaled(paths, scaling), values)
        return scaling | {"slopes": model.coef_}

    def _predict(self, paths: np.ndarray) -> np.ndarray:
        return _scaled(paths, self.state_) @ self.state_["slopes"]


class PerceptronProxy(SupervisedProxy):
    """The defaults are the paper's, which make it linear, but for a stronger penalty."""

    space: ClassVar = {
        "activation": tuple(_ACTIVATIONS),
        "layers": ((32,), (50, 50), (50, 50, 50)),
        "alpha": (0.01, 0.1, 1.0, 10.0),
    }

    def __init__(
        self,
        activation: str = "identity",
        layers: tuple[int, ...] = (50, 50, 50),
        alpha: float = 1.0,
        seed: int = 1,
    ) -> None:
        self.activation, self.layers, self.alpha, self.seed = activation, layers, alpha, seed

    def _fit(self, paths: np.ndarray, values: np.ndarray, groups: np.ndarray) -> Arrays:
        from sklearn.neural_network import MLPRegressor

        if self.activation not in _ACTIVATIONS:
            known = ", ".join(_ACTIVATIONS)
            raise InputError(f"There is no activation {self.activation!r}. Use one of: {known}.")
        phases: list[dict[str, Any]] = [{"solver": "lbfgs", "max_iter": 150, "alpha": self.alpha}]
        if len(paths) > _MOST_FOR_LBFGS:  # Adam divides the penalty by a batch's size
            adam = {"batch_size": _BATCH, "alpha": self.alpha * _BATCH / len(paths)}
            phases = [adam | {"max_iter": n, "learning_rate_init": rate} for n, rate in _ADAM]
        seed, scaling = _seed(self.seed, "perceptron"), _scaling(paths)
        model = MLPRegressor(
            hidden_layer_sizes=self.layers,
            activation=self.activation,
            random_state=seed,
            warm_start=True,
        )
        features = _scaled(paths, scaling).astype(np.float32)
        for phase in phases:
            _fitted(model.set_params(**phase), features, values.astype(np.float32))
        weights = {f"weights_{at}": each for at, each in enumerate(model.coefs_)}
        return scaling | weights | {f"bias_{at}": each for at, each in enumerate(model.intercepts_)}

    def _predict(self, paths: np.ndarray) -> np.ndarray:
        values = _scaled(paths, self.state_)
        for at in range(len(self.layers) + 1):
            values = _ACTIVATIONS[self.activation](values) if at else values
            values = values @ self.state_[f"weights_{at}"] + self.state_[f"bias_{at}"]
        return values[:, 0]


class _Trees(SupervisedProxy):
    """XGBoost grows both kinds of trees. Its own format holds no code."""

    def _grown(self, paths: np.ndarray, values: np.ndarray, rounds: int, **options: Any) -> Arrays:
        import xgboost

        data = xgboost.QuantileDMatrix(_features(paths), values, max_bin=_BINS, nthread=1)
        booster = xgboost.train({"max_bin": _BINS, "nthread": 1, **options}, data, rounds)
        return {"trees": np.frombuffer(booster.save_raw("ubj"), dtype=np.uint8)}

    def _predict(self, paths: np.ndarray) -> np.ndarray:
        import xgboost

        booster = xgboost.Booster({"nthread": 1}, model_file=bytearray(self.state_["trees"].data))
        return booster.inplace_predict(_features(paths))


class ForestProxy(_Trees):
    """A random forest: each tree sees 63% of the scenarios, and each split some `features`."""

    space: ClassVar = {"depth": (5, 8, 11), "leaf": (2, 4, 8), "features": (0.1, 0.2, 0.4)}

    def __init__(
        self, trees: int = 40, depth: int = 8, leaf: int = 4, features: float = 0.2, seed: int = 1
    ) -> None:
        self.trees, self.depth, self.leaf = trees, depth, leaf
        self.features, self.seed = features, seed

    def _fit(self, paths: np.ndarray, values: np.ndarray, groups: np.ndarray) -> Arrays:
        return self._grown(
            paths,
            values,
            rounds=1,
            num_parallel_tree=self.trees,
            eta=1.0,
            reg_lambda=0.0,
            max_depth=self.depth,
            min_child_weight=self.leaf,
            subsample=0.632,  # the share of distinct rows in a bootstrap sample
            colsample_bynode=self.features,
            seed=_seed(self.seed, "forest"),
        )


class XGBoostProxy(_Trees):
    """Boosted trees. Each sees some `features`."""

    space: ClassVar = {
        "trees": (50, 150, 300),
        "depth": (2, 3, 4, 5),
        "rate": (0.05, 0.1, 0.2),
        "features": (0.2, 0.5),
    }

    def __init__(
        self,
        trees: int = 150,
        depth: int = 3,
        rate: float = 0.1,
        features: float = 0.5,
        seed: int = 1,
    ) -> None:
        self.trees, self.depth, self.rate = trees, depth, rate
        self.features, self.seed = features, seed

    def _fit(self, paths: np.ndarray, values: np.ndarray, groups: np.ndarray) -> Arrays:
        return self._grown(
            paths,
            values,
            rounds=self.trees,
            eta=self.rate,
            max_depth=self.depth,
            subsample=0.8,
            colsample_bytree=self.features,
            seed=_seed(self.seed, "xgboost"),
        )
