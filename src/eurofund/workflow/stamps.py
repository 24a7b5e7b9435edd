"""Stamps: what each job was made from, and what it made.

Snakemake goes by modification times, which `dvc checkout`, a copied file or an edit of the
library all defeat. A stamp holds hashes and no times, and lies beside the job's outputs, so it
travels with them. A job is current if, and only if, its stamp would be written again as it is.
"""

import hashlib
import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from eurofund.workflow.code import code_of

ARTEFACTS = "data/artefacts"
SUFFIX = ".stamp.json"


def file_hash(path: str) -> str | None:
    try:
        with Path(path).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


@dataclass(frozen=True)
class Recipe:
    """One job. Paths are relative to the working directory, except the user's own."""

    rule: str
    stage: str
    script: str
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]  # without the stamp
    params: dict[str, Any]

    @property
    def stamp(self) -> str:
        return f"{ARTEFACTS}/{self.stage}/{self.rule}{SUFFIX}"

    def ingredients(self, hash_of: Callable[[str], str | None] = file_hash) -> dict[str, Any]:
        return {
            **code_of(Path(self.script)),
            "params": json.loads(json.dumps(self.params)),
            "inputs": {path: hash_of(path) for path in self.inputs},
        }

    def is_current(self, hash_of: Callable[[str], str | None] = file_hash) -> bool:
        try:
            stamp = dict(json.loads(Path(self.stamp).read_bytes()))
        except (OSError, TypeError, ValueError):
            return False
        expected = self.ingredients(hash_of) | {"outputs": {p: hash_of(p) for p in self.outputs}}
        return all(stamp.get(key) == value for key, value in expected.items())


def in_order(recipes: Iterable[Recipe]) -> list[Recipe]:
    """Each job after those that make its inputs."""
    recipes = list(recipes)
    makers = {path: recipe for recipe in recipes for path in (*recipe.outputs, recipe.stamp)}
    ordered: dict[str, Recipe] = {}

    def visit(recipe: Recipe) -> None:
        if recipe.rule not in ordered:
            for path in recipe.inputs:
                if path in makers:
                    visit(makers[path])
            ordered[recipe.rule] = recipe

    for recipe in recipes:
        visit(recipe)
    return list(ordered.values())
