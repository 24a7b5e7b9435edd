"""The interface of a supervised proxy: a scenario in, its present value out."""

from typing import Any, ClassVar, Self

import numpy as np

from eurofund.errors import InputError
from eurofund.proxies.fitted import Arrays, FittedProxy, checked_values, range_of
from eurofund.proxies.paths import SERIES, Scenarios, scenario_paths

FEWEST_SCENARIOS = 8


class SupervisedProxy(FittedProxy):
    """A new kind gives `_fit` and `_predict`, which see values of mean 0 and variance 1."""

    #: The values that the search may give each hyper-parameter, in order.
    space: ClassVar[dict[str, tuple[Any, ...]]] = {}

    def _fit(self, paths: np.ndarray, values: np.ndarray, groups: np.ndarray) -> Arrays:
        raise NotImplementedError

    def _predict(self, paths: np.ndarray) -> np.ndarray:
        raise NotImplementedError

    def fit(self, X: Scenarios, y: Any, groups: Any = None) -> Self:
        """`y` is each scenario's present value. Scenarios of one group are never split up."""
        paths = scenario_paths(X)
        values = checked_values(y, (len(paths),))
        if len(paths) < FEWEST_SCENARIOS:
            raise InputError(f"{len(paths)} scenarios are too few. Give {FEWEST_SCENARIOS}.")
        groups = np.arange(len(paths)) if groups is None else np.asarray(groups)
        groups = checked_values(np.unique(groups, return_inverse=True)[1], values.shape, "groups")
        mean, spread = values.mean(), values.std() or 1.0
        state = self._fit(paths, (values - mean) / spread, groups.astype(int))
        self.state_ = state | range_of(np.log(paths)) | {"values": np.array([mean, spread])}
        return self

    def predict(self, X: Scenarios) -> np.ndarray:
        """Each scenario's present value. Warns of those outside the range of training."""
        paths = scenario_paths(X)
        self._warn_if_beyond(np.log(paths), SERIES)
        mean, spread = self.state_["values"]
        return mean + spread * self._predict(paths).astype(float)

    def outside(self, X: Scenarios) -> np.ndarray:
        """For each scenario: whether any series, in any year, leaves the range of training."""
        return np.asarray(self._beyond(np.log(scenario_paths(X))).any(axis=(1, 2)))
