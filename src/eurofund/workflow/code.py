"""What code a script runs: the modules that it imports, directly or not, and their libraries."""

import functools
import hashlib
import re
from importlib import metadata
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(r"^ *(?:from ([\w.]+) import (\([^)]*\)|.*)|import ([\w.]+))", re.MULTILINE)
# The libraries whose version may change a result, by the name that they are imported under.
_DISTRIBUTIONS = {
    "jinja2": "jinja2",
    "matplotlib": "matplotlib",
    "numba": "numba",
    "numpy": "numpy",
    "optuna": "optuna",
    "pandas": "pandas",
    "pyarrow": "pyarrow",
    "python_calamine": "python-calamine",
    "scipy": "scipy",
    "sklearn": "scikit-learn",
    "torch": "torch",
    "xgboost": "xgboost-cpu",
    "xlsxwriter": "xlsxwriter",
}


def _module_file(name: str) -> Path | None:
    path = PACKAGE.joinpath(*name.split(".")[1:])
    return next((f for f in (path / "__init__.py", path.with_suffix(".py")) if f.is_file()), None)


@functools.cache
def _imports(source: Path) -> tuple[frozenset[Path], frozenset[str]]:
    files, libraries = set(), set()
    for origin, members, plain in _IMPORT.findall(source.read_text(encoding="utf-8")):
        module = origin or plain
        libraries.add(module.partition(".")[0])
        if module.partition(".")[0] == PACKAGE.name:
            names = [module, *(f"{module}.{member}" for member in re.findall(r"\w+", members))]
            files |= {file for name in names if (file := _module_file(name))}
    return frozenset(files), frozenset(libraries)


@functools.cache
def _digest(source: Path) -> bytes:
    """A module's templates, which lie beside it under its name, count as part of it."""
    digest = hashlib.sha256()
    for file in sorted(source.parent.glob(f"{source.stem}.*")):
        digest.update(file.read_bytes())
    return digest.digest()


@functools.cache
def _version(distribution: str) -> str:
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:
        return metadata.version(distribution.removesuffix("-cpu"))


def code_of(script: Path) -> dict[str, object]:
    """The hash of the script and of all that it imports, and its libraries' versions."""
    files, waiting = {script}, [script]
    libraries: set[str] = set()
    while waiting:
        modules, names = _imports(waiting.pop())
        waiting += modules - files
        files |= modules
        libraries |= names
    used = sorted(_DISTRIBUTIONS[name] for name in libraries & set(_DISTRIBUTIONS))
    return {
        "code": hashlib.sha256(b"".join(sorted(map(_digest, files)))).hexdigest(),
        "libraries": {name: _version(name) for name in used},
    }
