"""A new working directory: the workflow, the example's inputs, git and DVC."""

import shutil
import subprocess
from pathlib import Path

from eurofund.errors import InputError
from eurofund.example import write_example
from eurofund.workflow.pipeline import INPUTS

_WORKFLOW = ("Snakefile", "dvc.yaml", "params.yaml", "profiles", "rules", "scripts")
_GIT_IGNORES = """\
__pycache__/
/.snakemake/
/logs/
/dvc_plots/
# DVC versions these; policy-level data stays out of git.
/data/inputs
/data/artefacts/
/data/reports/
"""
_DVC_IGNORES = ".snakemake_timestamp\n__pycache__\n*.partial\n/.snakemake\n"
_DVC_CONFIG = "[core]\n    analytics = false\n    check_update = false\n"


def _template() -> Path:
    """Inside the package when it comes from a wheel; otherwise, the checkout."""
    packaged = Path(__file__).with_name("template")
    return packaged if (packaged / "Snakefile").exists() else Path(__file__).parents[3]


def _start_git(folder: Path) -> None:
    try:
        subprocess.run(["git", "init"], cwd=folder, check=True, capture_output=True, text=True)
    except FileNotFoundError:
        raise InputError("git is not installed. Install it, and try again.") from None
    except subprocess.CalledProcessError as error:
        raise InputError(f"`git init` failed in {folder}: {error.stderr.strip()}") from None


def _fill(folder: Path, policies: int) -> None:
    for name in _WORKFLOW:
        source = _template() / name
        if source.is_dir():
            shutil.copytree(source, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copyfile(source, folder / name)
    write_example(folder / INPUTS, policies)
    (folder / ".gitignore").write_text(_GIT_IGNORES)
    _start_git(folder)
    # Not `dvc init`, which looks for an update before it can be told not to.
    (folder / ".dvc").mkdir()
    (folder / ".dvc" / "config").write_text(_DVC_CONFIG)
    (folder / ".dvc" / ".gitignore").write_text("/config.local\n/tmp\n/cache\n")
    (folder / ".dvcignore").write_text(_DVC_IGNORES)


def create_workspace(folder: Path, policies: int = 20_000) -> None:
    """In a new or empty folder, which is left empty if this fails."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder} is not an empty folder. Choose a new one.")
    folder.mkdir(parents=True, exist_ok=True)
    try:
        _fill(folder, policies)
    except BaseException:
        for entry in folder.iterdir():
            shutil.rmtree(entry) if entry.is_dir() else entry.unlink()
        raise
