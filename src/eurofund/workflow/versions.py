"""A stored closing, from the working directory or from a git revision through DVC."""

import tempfile
from pathlib import Path
from typing import Any

from eurofund.errors import InputError
from eurofund.market.risk_free import valuation_curve
from eurofund.parameters import Parameters, load_parameters
from eurofund.scenarios.table import ScenarioTable
from eurofund.studies.movement import Version
from eurofund.tables.storage import FORMAT_VERSION, read_json, read_parquet
from eurofund.workflow.settings import by_dotted_key, nested
from eurofund.workflow.stamps import ARTEFACTS, SUFFIX, file_hash

_STAGES = ("inputs", "curve", "calibration", "scenarios", "model_points", "valuation", "solvency")
_METRICS = ("data/metrics/valuation.json", "data/metrics/solvency.json")


def _consistent_stamps(root: Path, name: str, cure: str) -> list[dict[str, Any]]:
    """Every file must be the one that its job wrote, and that later jobs read."""
    if not all((root / path).is_file() for path in _METRICS):
        raise InputError(f"In {name}, the Best Estimate or the SCR is missing. {cure}")
    files = [path for stage in _STAGES for path in (root / ARTEFACTS / stage).glob(f"*{SUFFIX}")]
    stamps = [read_json(path) for path in sorted(files)]
    if any(stamp["format_version"] > FORMAT_VERSION for stamp in stamps):
        raise InputError(f"{name} was stored by a later release. Upgrade eurofund.")
    stamps = [s for s in stamps if not any(p.startswith("data/reports") for p in s["outputs"])]
    for stamp in stamps:
        for path, digest in (stamp["inputs"] | stamp["outputs"]).items():
            if path.startswith((ARTEFACTS, *_METRICS)) and file_hash(str(root / path)) != digest:
                raise InputError(f"In {name}, {path} is not the file that its closing used. {cure}")
    return stamps


def _settings(stamps: list[dict[str, Any]]) -> dict[str, Any]:
    return {k: v for stamp in stamps for k, v in stamp["params"].get("settings", {}).items()}


def _version(root: Path, stamps: list[dict[str, Any]]) -> Version:
    parameters, folder = Parameters.model_validate(nested(_settings(stamps))), root / ARTEFACTS
    adjusted = parameters.curve.volatility_adjustment
    curve = valuation_curve(read_parquet(folder / "curve/curve.parquet"), adjusted)
    figures = read_json(root / _METRICS[0]) | read_json(root / _METRICS[1])
    return Version(
        parameters,
        {path.stem: read_parquet(path) for path in (folder / "inputs").glob("*.parquet")},
        ScenarioTable.from_frame(read_parquet(folder / "scenarios/scenarios.parquet"), curve),
        {name: figures[name] for name in ("best_estimate", "own_funds", "scr")},
    )


def working_version() -> Version:
    name, cure = "the working directory", "Run `snakemake valuation solvency`."
    stamps = _consistent_stamps(Path(), name, cure)
    used, values = _settings(stamps), load_parameters("params.yaml").model_dump(mode="json")
    changed = [key for key, value in by_dotted_key(values, used).items() if value != used[key]]
    changed += [p for s in stamps for p, digest in s["inputs"].items() if file_hash(p) != digest]
    if changed:
        raise InputError(f"In {name}, {changed[0]} has changed since the last run. {cure}")
    return _version(Path(), stamps)


def stored_version(revision: str) -> Version:
    """From DVC's cache, or else from its remote."""
    from dvc.api import DVCFileSystem
    from dvc.exceptions import DvcException

    name = f"revision {revision}"
    cure = "Choose one committed after `dvc repro closing`, or get its data with `dvc fetch -T`."
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder)
        try:
            files = DVCFileSystem(rev=revision)
            for path in (*(f"{ARTEFACTS}/{stage}" for stage in _STAGES), *_METRICS):
                (root / path).parent.mkdir(parents=True, exist_ok=True)
                files.get(path, str(root / path), recursive=True)
        except (DvcException, OSError) as error:
            raise InputError(f"Cannot read the closing of {name} ({error}). {cure}") from None
        return _version(root, _consistent_stamps(root, name, cure))
