"""DVC's view of the Snakemake graph.

Each DVC stage runs `snakemake <stage>` and keeps its outputs, so `dvc repro` after `snakemake`
records results without computing them again. DVC cannot see the installed code, nor files that
`params.yaml` names. So a first stage, `sources`, always runs, and writes for each stage a hash
of all that it derives from.
"""

import hashlib
import json
from pathlib import Path
from typing import Any

import yaml

from eurofund.tables.storage import write_text
from eurofund.workflow.pipeline import INPUTS
from eurofund.workflow.stamps import ARTEFACTS, Recipe, file_hash

_SOURCES = f"{ARTEFACTS}/sources"
_PLOTS = "data/plots"
_HEADER = "# Generated from the Snakemake rules by `snakemake dvc_yaml`. Do not edit.\n"


def write_sources(recipes: list[Recipe]) -> None:
    derived: dict[str, str] = {}
    by_stage: dict[str, str] = {}
    for recipe in recipes:
        ingredients = recipe.ingredients(lambda path: derived.get(path) or file_hash(path))
        digest = hashlib.sha256(json.dumps(ingredients).encode()).hexdigest()
        derived.update(dict.fromkeys((*recipe.outputs, recipe.stamp), digest))
        by_stage[recipe.stage] = by_stage.get(recipe.stage, "") + f"{recipe.rule} {digest}\n"
    Path(INPUTS).mkdir(parents=True, exist_ok=True)
    for stage, text in by_stage.items():
        write_text(f"{_SOURCES}/{stage}.txt", text)


def _kept(paths: list[str], **flags: bool) -> list[dict[str, Any]]:
    return [{path: {**flags, "persist": True}} for path in paths]


def _as_written(key: str, written: Any) -> str:
    """As much of a dotted key as params.yaml has: DVC refuses one that is left to its default."""
    first, _, rest = key.partition(".")
    if not isinstance(written, dict) or first not in written:
        return ""
    return f"{first}.{_as_written(rest, written[first])}".removesuffix(".")


def _stage(name: str, recipes: list[Recipe], written: Any) -> dict[str, Any]:
    folder = f"{ARTEFACTS}/{name}"
    inputs = {path for recipe in recipes for path in recipe.inputs}
    outputs = [path for recipe in recipes for path in recipe.outputs]
    made = {path for path in inputs if path.startswith((ARTEFACTS, "data/metrics", "data/reports"))}
    upstream = sorted(path for path in made - set(outputs) if not path.startswith(f"{folder}/"))
    declared = {key for recipe in recipes for key in recipe.params.get("settings", {})}
    keys = {_as_written(key, written) for key in declared} - {""}
    metrics = [path for path in outputs if path.startswith("data/metrics")]
    reports = [path for path in outputs if path.startswith("data/reports")]
    plots = [path for path in outputs if path.startswith(_PLOTS)]
    stage = {
        "cmd": f"snakemake {name}",
        "deps": [f"{_SOURCES}/{name}.txt", *[INPUTS] * (name == "inputs"), *upstream],
        "params": sorted(key for key in keys if key.rpartition(".")[0] not in keys),
        "outs": _kept([folder, *reports]) + _kept(plots, cache=False),
        "metrics": _kept(metrics, cache=False),
    }
    return {field: value for field, value in stage.items() if value}


def dvc_yaml(recipes: list[Recipe]) -> str:
    stages: dict[str, Any] = {
        "sources": {
            "cmd": "snakemake sources",
            "always_changed": True,
            "outs": _kept([INPUTS, _SOURCES]),
        }
    }
    written = yaml.safe_load(Path("params.yaml").read_bytes())
    for name in dict.fromkeys(recipe.stage for recipe in recipes):
        stages[name] = _stage(name, [each for each in recipes if each.stage == name], written)
    plots = [
        {f"{_PLOTS}/{name}.csv": axes}
        for recipe in recipes
        for name, axes in recipe.params.get("plots", {}).items()
    ]
    return _HEADER + yaml.safe_dump({"stages": stages, "plots": plots}, sort_keys=False)
