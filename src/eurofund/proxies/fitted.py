"""What all fitted proxies share: a state made of arrays, its file, and the range that it saw."""

import contextlib
import json
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
from safetensors import SafetensorError, safe_open
from safetensors.numpy import save
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.utils.validation import check_is_fitted

from eurofund.errors import InputError
from eurofund.tables.storage import replacing

Arrays = dict[str, np.ndarray]

_FORMAT, _KEY = 1, "eurofund"
_MARGIN = 0.15  # of a range's width: a sample's extremes are not quite the distribution's
_ROUNDING = 1e-4


class OutsideTrainingWarning(UserWarning):
    """A scenario lies outside the range that the proxy was trained on."""


@contextlib.contextmanager
def extrapolating() -> Iterator[None]:
    """Without that warning, for those who measure the error themselves."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", OutsideTrainingWarning)
        yield


def prefixed(prefix: str, arrays: Arrays) -> Arrays:
    return {f"{prefix}.{name}": array for name, array in arrays.items()}


def under(prefix: str, arrays: Arrays) -> Arrays:
    start = f"{prefix}."
    return {k.removeprefix(start): array for k, array in arrays.items() if k.startswith(start)}


def checked_values(values: Any, shape: tuple[int, ...], name: str = "y") -> np.ndarray:
    values = np.asarray(values, dtype=float)
    if values.shape != shape:
        raise InputError(f"{name} has the shape {values.shape}. Give {shape}: a row per scenario.")
    if not (known := np.isfinite(values).reshape(len(values), -1).all(axis=1)).all():
        raise InputError(
            f"{name} is missing for scenario {np.argmin(known) + 1}. Leave that scenario out."
        )
    return values


def range_of(values: np.ndarray) -> Arrays:
    """Over the first axis, with a margin."""
    low, high = values.min(axis=0), values.max(axis=0)
    margin = _MARGIN * (high - low) + _ROUNDING
    return {"low": low - margin, "high": high + margin}


class FittedProxy(RegressorMixin, BaseEstimator):
    """Fitting sets `state_`, which is all that predicting needs besides the parameters."""

    kinds: ClassVar[dict[str, type["FittedProxy"]]] = {}
    state_: Arrays

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        FittedProxy.kinds[cls.__name__] = cls

    def _beyond(self, values: np.ndarray) -> np.ndarray:
        """Which of [scenario, year, series] lie outside the range of training."""
        check_is_fitted(self)
        low, high = self.state_["low"], self.state_["high"]
        if values.shape[1] != len(low):
            raise InputError(
                f"The scenarios end at year {values.shape[1] - 1}, and the proxy was fitted up "
                f"to year {len(low) - 1}. Give scenarios of that horizon."
            )
        return (values < low) | (values > high)

    def _warn_if_beyond(self, values: np.ndarray, names: tuple[str, ...], depth: int = 3) -> None:
        beyond = self._beyond(values)
        if beyond.any():
            scenario, year, series = np.unravel_index(np.argmax(beyond), beyond.shape)
            warnings.warn(
                f"{beyond.any(axis=(1, 2)).sum()} of {len(beyond)} scenarios lie outside what the "
                f"proxy was trained on; the first is number {scenario + 1}, by {names[series]} in "
                f"year {year}. Their values are extrapolated: `outside` marks them.",
                OutsideTrainingWarning,
                stacklevel=depth,
            )

    def save(self, path: str | Path) -> None:
        """As a safetensors file: numbers and one line of JSON, with no code."""
        check_is_fitted(self)
        about = {"format": _FORMAT, "kind": type(self).__name__, "parameters": self.get_params()}
        arrays = {name: np.array(array, order="C") for name, array in self.state_.items()}
        text = json.dumps(about, default=lambda number: number.item())
        with replacing(path) as partial:
            partial.write_bytes(save(arrays, {_KEY: text}))


def load_proxy(path: str | Path) -> Any:
    """The proxy that `save` wrote."""
    try:
        with safe_open(path, "numpy") as file:
            about = json.loads((file.metadata() or {})[_KEY])
            state = {name: file.get_tensor(name) for name in file.keys()}  # noqa: SIM118
        if about["format"] > _FORMAT:
            raise InputError(f"{path} comes from a later release. Upgrade eurofund.")
        values = {k: tuple(v) if isinstance(v, list) else v for k, v in about["parameters"].items()}
        proxy = FittedProxy.kinds[about["kind"]](**values)
    except FileNotFoundError:
        raise InputError(f"There is no file {path}. Correct the path, or fit a proxy.") from None
    except (OSError, SafetensorError, KeyError, TypeError, json.JSONDecodeError):
        raise InputError(f"{path} is no saved proxy. Give a file that `save` wrote.") from None
    proxy.state_ = state
    return proxy
