"""The default proxy: a small network, and a ridge regression on deflated features for the rest."""

import numpy as np

from eurofund.proxies.features import Deflated, deflated_features
from eurofund.proxies.fitted import Arrays, prefixed, under
from eurofund.proxies.supervised import SupervisedProxy

_FOLDS = 4
_PENALTIES = 10.0 ** np.arange(-2, 3.1, 0.5)
_CENTRAL_WEIGHT = 100.0  # on its error: a time value needs this one scenario to be right
_LEAST_SPREAD = 0.01  # or an option that seldom paid in training would get a huge slope
_ROWS_AT_ONCE = 512  # their features stay in the cache


def _features(paths: np.ndarray) -> Deflated:
    starts = range(0, len(paths), _ROWS_AT_ONCE)
    parts = (deflated_features(paths[at : at + _ROWS_AT_ONCE]) for at in starts)
    return Deflated(*map(np.concatenate, zip(*parts, strict=True)))


def _weights(features: Deflated) -> np.ndarray:
    """Errors grow with the deflators, so the scenarios of lowest rates count for less."""
    size = features.amounts[:, :, 0].mean(axis=1, dtype=float)
    return np.maximum(size / (1.2 * np.median(size)), 1.0) ** -0.5


def _ridge(gram: np.ndarray, moments: np.ndarray, penalties: np.ndarray) -> np.ndarray:
    """[feature, penalty]."""
    values, vectors = np.linalg.eigh(gram)
    return vectors @ ((vectors.T @ moments)[:, None] / (np.maximum(values, 0)[:, None] + penalties))


def _cross_validated(
    design: np.ndarray, values: np.ndarray, fold: np.ndarray
) -> tuple[float, np.ndarray]:
    """The best penalty, and each scenario's error when its fold is left out."""
    parts = [(design[fold == each], values[fold == each]) for each in np.unique(fold)]
    grams, moments = [x.T @ x for x, _ in parts], [x.T @ y for x, y in parts]
    errors = np.empty((len(values), len(_PENALTIES)))
    for each, (x, y), gram, moment in zip(np.unique(fold), parts, grams, moments, strict=True):
        slopes = _ridge(np.sum(grams, 0) - gram, np.sum(moments, 0) - moment, _PENALTIES)
        errors[fold == each] = y[:, None] - x @ slopes
    best = np.argmin(np.abs(errors).mean(axis=0))  # squares would let one scenario decide
    return float(_PENALTIES[best]), errors[:, best]


def _design(features: Deflated, state: Arrays) -> np.ndarray:
    """The last column is so large that the penalty spares the intercept."""
    scaled = (features.linear - state["mean"]) / state["spread"]
    return np.column_stack([scaled, np.full(len(scaled), 100.0)])


class DeflatedProxy(SupervisedProxy):
    """The penalty is cross-validated. So is the network's share: none, where it does not help.

    The network has `width` units, and sees each scenario `epochs` times; 0 leaves it out.
    """

    def __init__(self, width: int = 48, epochs: int = 20, seed: int = 1) -> None:
        self.width, self.epochs, self.seed = width, epochs, seed

    def _network(self, features: Deflated, state: Arrays) -> np.ndarray:
        if "share" not in state:
            return np.zeros(len(features.linear))
        from eurofund.proxies.learnt_fund import run_network

        return state["share"] * run_network(features, under("network", state), self.width)

    def _fit_network(
        self, features: Deflated, values: np.ndarray, errors: np.ndarray, held_out: np.ndarray
    ) -> Arrays:
        """`errors` are the regression's, weighted and cross-validated."""
        from eurofund.proxies.learnt_fund import fit_network, run_network

        weights = _weights(features)
        used = weights * ~held_out
        network = fit_network(features, values, used, self.width, self.epochs, self.seed)
        missed = weights * (values - run_network(features, network, self.width))
        gain = (errors - missed)[held_out]
        share = min(gain @ errors[held_out] / max(gain @ gain, 1e-300), 1.0)
        return prefixed("network", network) | {"share": np.array([share])} if share > 0 else {}

    def _fit(self, paths: np.ndarray, values: np.ndarray, groups: np.ndarray) -> Arrays:
        features = _features(paths)
        spread = features.linear.std(axis=0, dtype=float)
        state = {
            "mean": features.linear.mean(axis=0, dtype=float),
            "spread": np.hypot(spread, _LEAST_SPREAD),
        }
        weights = _weights(features)
        design = _design(features, state) * weights[:, None]
        groups = groups if groups.max() >= _FOLDS else np.arange(len(groups))
        penalty, errors = _cross_validated(design, values * weights, groups % _FOLDS)
        if self.epochs:
            held_out = groups % (2 * _FOLDS) == 0
            state |= self._fit_network(features, values, errors, held_out)
        stress = np.where(features.calm, _CENTRAL_WEIGHT, 1.0)
        design *= stress[:, None]
        left = (values - self._network(features, state)) * weights * stress
        slopes = _ridge(design.T @ design, design.T @ left, np.array([penalty]))[:, 0]
        return state | {"slopes": slopes, "penalty": np.array([penalty])}

    def _predict(self, paths: np.ndarray) -> np.ndarray:
        parts = []
        for at in range(0, len(paths), 4 * _ROWS_AT_ONCE):
            features = _features(paths[at : at + 4 * _ROWS_AT_ONCE])
            linear = _design(features, self.state_) @ self.state_["slopes"]
            parts.append(linear + self._network(features, self.state_))
        return np.concatenate(parts)
