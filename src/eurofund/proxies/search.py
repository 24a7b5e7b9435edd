"""Hyper-parameters by cross-validation: at random first, then around the best (Fluteau, 2.2.3)."""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np
from sklearn.base import clone

from eurofund.proxies.fitted import extrapolating
from eurofund.proxies.sets import TrainingSets
from eurofund.proxies.supervised import SupervisedProxy

Choice = dict[str, Any]


def folds_of(batch: np.ndarray, folds: int) -> np.ndarray:
    """Each scenario's fold. A batch is never split, unless it is the only one."""
    labels, index = np.unique(batch, return_inverse=True)
    return (index if len(labels) > 1 else np.arange(len(batch))) % folds


def cross_validated(proxy: SupervisedProxy, data: TrainingSets, folds: int) -> float:
    """The mean absolute error, with each fold left out in turn. With squares, the few wildest
    scenarios would choose."""
    fold, errors = folds_of(data.batch, folds), np.empty(len(data))
    for each in np.unique(fold):
        kept, left = data.take(fold != each), data.take(fold == each)
        with extrapolating():
            fitted = clone(proxy).fit(kept.paths, kept.values, kept.batch)
            errors[fold == each] = fitted.predict(left.paths) - left.values
    return float(np.abs(errors).mean())


def _neighbours(choice: Choice, space: dict[str, tuple[Any, ...]]) -> Iterator[Choice]:
    for name, values in space.items():
        at = values.index(choice[name])
        yield from (choice | {name: each} for each in values[max(at - 1, 0) : at + 2])


def search(
    proxy: SupervisedProxy,
    data: TrainingSets,
    candidates: int,
    folds: int,
    random: np.random.Generator,
) -> list[tuple[float, Choice]]:
    """Each candidate with its error, the best first. The proxy's own values are the first tried."""
    space = proxy.space
    grid = [dict(zip(space, each, strict=True)) for each in itertools.product(*space.values())]
    choice, tried = {name: proxy.get_params()[name] for name in space}, []
    for number in range(1, min(candidates, len(grid)) + 1):
        tried.append((cross_validated(clone(proxy).set_params(**choice), data, folds), choice))
        tried.sort(key=lambda each: each[0])
        seen = [each for _, each in tried]
        near = [each for each in _neighbours(seen[0], space) if each not in seen]
        far = [each for each in grid if each not in seen]
        if options := (near if 2 * number > candidates and near else far):
            choice = options[random.integers(len(options))]
    return tried
