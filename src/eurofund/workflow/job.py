"""What a script sees: its declared inputs, outputs and parameters, and nothing else."""

import contextlib
import dataclasses
import gc
import logging
import os
import resource
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from threadpoolctl import threadpool_limits

from eurofund import __version__
from eurofund.errors import LOG, InputError
from eurofund.parameters import Parameters
from eurofund.tables import storage
from eurofund.tables.expectations import check_table, recorded_checks
from eurofund.tables.schema import Schema, numeric_schema
from eurofund.tables.text import as_csv
from eurofund.workflow.settings import nested
from eurofund.workflow.stamps import SUFFIX, Recipe, file_hash


class _Declared:
    """The parameters that a rule declares. Reading another would risk a stale result."""

    def __init__(self, section: Any, keys: list[str], prefix: str = "") -> None:
        self._section, self._keys, self._prefix = section, keys, prefix

    def __getattr__(self, name: str) -> Any:
        key = self._prefix + name
        if key in self._keys:
            return getattr(self._section, name)
        if any(each.startswith(f"{key}.") for each in self._keys):
            return _Declared(getattr(self._section, name), self._keys, f"{key}.")
        raise AttributeError(f"The rule does not declare {key}. Add it to its settings.")


def _declared_parameters(settings: dict[str, Any]) -> Any:
    values = {"valuation_date": "2000-01-01"} | nested(settings)  # never read unless declared
    return _Declared(Parameters.model_validate(values), list(settings))


class Job:
    def __init__(self, snakemake: Any, recipe: Recipe) -> None:
        self._recipe = recipe
        self.inputs = {name: path for name, path in snakemake.input.items() if name != "outdated"}
        self.outputs = dict(snakemake.output.items())
        self.params = recipe.params
        self.parameters = _declared_parameters(recipe.params.get("settings", {}))
        self.threads: int = snakemake.threads

    def path(self, name: str) -> str | None:
        """Of an input, by its name in the rule or as `stage/file`, such as `metrics/valuation`."""
        if name in self.inputs:
            return str(self.inputs[name])
        matches = (
            p for p in self._recipe.inputs if str(Path(p).with_suffix("")).endswith(f"/{name}")
        )
        return next(matches, None) if "/" in name else None

    def has(self, name: str) -> bool:
        return self.path(name) is not None

    def read(self, name: str) -> Any:
        """A Parquet input as a frame, or a JSON one as its value."""
        path = self.path(name)
        if path is None:
            raise KeyError(f"Rule {self._recipe.rule} declares no input {name}.")
        return storage.read_json(path) if path.endswith(".json") else storage.read_parquet(path)

    def stamps(self) -> dict[str, Any]:
        """The stamps among the inputs, by rule."""
        paths = [path for path in self._recipe.inputs if path.endswith(SUFFIX)]
        return {Path(path).name.removesuffix(SUFFIX): storage.read_json(path) for path in paths}

    def write_table(
        self,
        name: str,
        table: pd.DataFrame,
        schema: Schema | None = None,
        totals: Mapping[str, float] | None = None,
    ) -> None:
        """Check a table and store it. With no schema, every number must be there and finite."""
        table = table.reset_index(drop=True).rename(index=lambda row: row + 1)
        table.attrs = {"source": self.outputs[name]}
        check_table(table, schema or numeric_schema(name, table), totals)
        storage.write_parquet(self.outputs[name], table)

    def write_plot(self, name: str, table: pd.DataFrame) -> None:
        """A small table for `dvc plots`, which git keeps: nothing by policy."""
        self.write_text(name, as_csv(table, float_format="%.6g"))

    def write_json(self, name: str, value: Any) -> None:
        storage.write_json(self.outputs[name], value)

    def write_text(self, name: str, text: str) -> None:
        storage.write_text(self.outputs[name], text)


class _Notices(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.messages: dict[str, None] = {}

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno == logging.WARNING:
            self.messages[record.getMessage()] = None


def _start_log(rule: str, path: str) -> _Notices:
    notices, console = _Notices(), logging.StreamHandler()
    console.setFormatter(logging.Formatter(f"[{rule}] %(message)s"))
    console.addFilter(lambda record: record.getMessage() not in notices.messages)  # once each
    file = logging.FileHandler(path, mode="w", encoding="utf-8")
    file.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    LOG.handlers, LOG.propagate = [console, file, notices], False
    LOG.setLevel(logging.INFO)
    return notices


@contextlib.contextmanager
def running(snakemake: Any) -> Iterator[Job]:
    """Run a script's body as a job: with a log, repeatable arithmetic, and a stamp if it ends."""
    recipe = Recipe(**snakemake.params.recipe)
    notices = _start_log(recipe.rule, snakemake.log[0])
    ingredients = recipe.ingredients()
    # Sums in linear algebra vary with its threads. The engine's do not.
    os.environ.update(OPENBLAS_NUM_THREADS="1", EUROFUND_THREADS=str(snakemake.threads))
    gc.set_threshold(500_000)  # frequent collections slow the late imports by a third
    LOG.info("Started")
    try:
        with threadpool_limits(1, "blas"), recorded_checks() as checks:
            yield Job(snakemake, recipe)
        if changed := [p for p, before in ingredients["inputs"].items() if file_hash(p) != before]:
            raise InputError(f"{changed[0]} changed while it was being read. Run again.")
        record = {
            "outputs": {path: file_hash(path) for path in recipe.outputs},
            "version": __version__,
            "format_version": storage.FORMAT_VERSION,
            "notices": list(notices.messages),
            "checks": [dataclasses.asdict(check) for check in checks],
        }
        storage.write_json(recipe.stamp, ingredients | record)
    except (InputError, OSError) as error:
        LOG.error("Error: %s", error)
        sys.exit(1)
    except Exception:
        LOG.exception("Unexpected failure: please report it, with this log.")
        sys.exit(1)
    used = resource.getrusage(resource.RUSAGE_SELF)
    peak = used.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)  # bytes there, or else kB
    LOG.info("Done: %.0f CPU seconds, %.1f GB", used.ru_utime + used.ru_stime, peak)
    gc.freeze()  # spares a last collection
