"""What the Snakefile needs: parameters for its rules, stages as targets, and no stale result.

A rule with a `script` is a job. It belongs to the stage in whose folder it writes, and has no
wildcards: a fan-out is a loop of rules.
"""

import dataclasses
import functools
import os
import sys
import time
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout
from snakemake.io import IOFile, ancient

from eurofund.errors import InputError
from eurofund.parameters import load_parameters
from eurofund.parameters.inputs import InputSettings, as_list
from eurofund.workflow.settings import by_dotted_key
from eurofund.workflow.stamps import ARTEFACTS, Recipe, file_hash, in_order

INPUTS = "data/inputs"
_OUTDATED = Path(".snakemake/eurofund/outdated")
_LOCK = Path(".snakemake/eurofund/lock")


def _recipe(rule: Any) -> Recipe:
    outputs = tuple(str(path) for name, path in rule.output.items() if name != "stamp")
    stages = {Path(path).parts[2] for path in outputs if path.startswith(ARTEFACTS)}
    if len(stages) != 1 or rule.has_wildcards():
        raise ValueError(f"Rule {rule.name} must write in one stage's folder, with no wildcard.")
    return Recipe(
        rule=rule.name,
        stage=stages.pop(),
        script=os.path.relpath(Path(str(rule.basedir), rule.script)),
        inputs=tuple(str(path) for path in rule.input),
        outputs=outputs,
        params=dict(rule.params.items()),
    )


class Pipeline:
    def __init__(self, workflow: Any, overrides: dict[str, Any]) -> None:
        self._workflow = workflow
        self._sealed: list[Recipe] | None = None
        try:
            self.parameters = load_parameters("params.yaml", overrides)
        except InputError as error:
            sys.exit(f"Error: {error}")
        self._values = self.parameters.model_dump(mode="json")
        # Where a closing was recorded, missing inputs are to be pulled; but not the project's own.
        recorded = Path("dvc.lock").exists() and not Path("src/eurofund").exists()
        first_run = not (Path(INPUTS).exists() or recorded)
        if first_run and self.parameters.inputs.policies == InputSettings().policies:
            from eurofund.example import write_example

            print(f"Writing the made-up example to {INPUTS}.", file=sys.stderr)
            write_example(INPUTS)

    def settings(self, *keys: str) -> dict[str, Any]:
        """The parameters that a job may read, by dotted key. It reruns when they change."""
        return by_dotted_key(self._values, keys)

    def sources(self, *tables: str) -> dict[str, Any]:
        """The user's files for these input tables. An optional one set to null is left out."""
        paths = {table: getattr(self.parameters.inputs, table) for table in tables}
        for table, path in ((t, p) for t, given in paths.items() for p in as_list(given)):
            if not Path(path).is_file():
                sys.exit(
                    f"Error: params.yaml, inputs.{table}: there is no file {path}. Correct the "
                    "path, or run `dvc pull` if the file belongs to a stored closing."
                )
        return {table: path for table, path in paths.items() if path is not None}

    @property
    def recipes(self) -> list[Recipe]:
        """Of the rules defined so far."""
        return self._sealed or in_order(_recipe(r) for r in self._workflow.rules if r.script)

    @property
    def stages(self) -> list[str]:
        return list(dict.fromkeys(recipe.stage for recipe in self.recipes))

    def results(self, *stages: str) -> list[str]:
        """Every file that these stages make, stamps included."""
        jobs = [recipe for recipe in self.recipes if recipe.stage in stages]
        return [path for recipe in jobs for path in (*recipe.outputs, recipe.stamp)]

    def _outdated(self) -> set[str]:
        """The jobs whose stamp no longer holds, and all that follow from them."""
        hash_of = functools.cache(file_hash)
        rules: set[str] = set()
        files: set[str] = set()
        for recipe in self.recipes:
            if files.intersection(recipe.inputs) or not recipe.is_current(hash_of):
                rules.add(recipe.rule)
                files |= {*recipe.outputs, recipe.stamp}
        return rules

    def seal(self) -> None:
        """Call once, after the last job: from here on, stamps alone decide what runs.

        A current job's inputs become `ancient`. An outdated job gets one more input, newer
        than its outputs: a folder, because Snakemake compares small files by their contents.
        """
        self._sealed = self.recipes
        main = self._workflow.is_main_process
        outdated = self._outdated() if main else set()
        _OUTDATED.mkdir(parents=True, exist_ok=True)
        now = time.time()
        if outdated:
            os.utime(_OUTDATED, (now, now))
        for recipe in self._sealed:
            rule = self._workflow.get_rule(recipe.rule)
            rule.set_output(stamp=recipe.stamp)
            rule.set_params(recipe=dataclasses.asdict(recipe))
            if recipe.rule in outdated:
                rule.set_input(outdated=str(_OUTDATED))
                for path in map(Path, (*recipe.outputs, recipe.stamp)):
                    if path.exists() and path.stat().st_mtime > now - 2:
                        os.utime(path, (now - 2, now - 2))
            elif main:
                for path in rule.input:
                    path.clone_flags(IOFile(ancient(str(path)), rule=rule))

    def write_index(self) -> None:
        from eurofund.workflow.index import write_index

        write_index(self.recipes, self._outdated())

    def lock(self) -> None:
        """Refuse a second run in this folder. The system frees the lock however this one ends."""
        self._lock = FileLock(_LOCK)
        try:
            self._lock.acquire(blocking=False)
        except Timeout:
            sys.exit("Error: another run is using this folder. Wait for it to end.")
