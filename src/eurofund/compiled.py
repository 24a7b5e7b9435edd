"""Compilation with numba, cached on disk.

numba does not recompile a cached function when a function that it calls, in another file,
changes. So each package's cache lives in a folder named after the hash of all its sources.
"""

import functools
import hashlib
import inspect
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy"}


@functools.cache
def _cache_folder(package: Path) -> str:
    digest = hashlib.sha256()
    for source in [Path(__file__), *sorted(package.glob("*.py"))]:
        digest.update(source.read_bytes())
    home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    return str(Path(numba.config.CACHE_DIR or home / "eurofund") / digest.hexdigest()[:16])


def _cached(function: Function, **options: Any) -> Function:
    previous = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = _cache_folder(Path(inspect.getfile(function)).parent)
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS, **options)(function))
    finally:
        numba.config.CACHE_DIR = previous


def compiled(function: Function) -> Function:
    """Compile a function that Python calls. It may call compiled code of its own package only."""
    return _cached(function)


def kernel(function: Function) -> Function:
    """As `compiled`, for a function that allocates nothing and so counts no references."""
    return _cached(function, _nrt=False)


def step(function: Function) -> Function:
    """Compile a function that only a `kernel` or another step calls."""
    wrappers = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(_nrt=False, **_OPTIONS, **wrappers)(function))
