"""A working directory, driven as a user would drive it. Each job costs about five seconds."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import yaml

from eurofund.workflow.stamps import file_hash
from eurofund.workflow.workspace import create_workspace

SMALL = {
    "scenarios.count": 128,
    "scenarios.horizon": 12,
    "mortality.years": 8,
    "mortality.ages": [60, 89],
    "risk_adjustment.paths": 128,
    "risk_adjustment.nested_paths": 8,
    "nested.outer": 130,
    "nested.inner": 64,
    "nested.confidence": 0.98,
    "nested.shards": 1,
    "nested.fitting_paths": 2560,
    "nested.trials": 2,
    "orsa.years": 2,
    "orsa.paths": 40,
    "orsa.proxies": {"lsmc_points": 40, "curve_fitting_points": 20},
    "orsa.checks": 1,
    "monitoring.fit": {"points": 40, "validation_points": 2},
}
ENVIRONMENT = os.environ | {
    "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
    **{f"GIT_{who}_NAME": "eurofund tests" for who in ("AUTHOR", "COMMITTER")},
    **{f"GIT_{who}_EMAIL": "tests@example.invalid" for who in ("AUTHOR", "COMMITTER")},
}


class Workspace:
    def __init__(self, folder):
        self.folder = Path(folder)

    @classmethod
    def small(cls, folder):
        create_workspace(folder, policies=400)
        workspace = cls(folder)
        workspace.set(SMALL)
        return workspace

    def __truediv__(self, path):
        return self.folder / path

    def set(self, changes):
        """Change params.yaml, by dotted key."""
        values = yaml.safe_load((self / "params.yaml").read_text())
        for key, value in changes.items():
            *sections, last = key.split(".")
            target = values
            for section in sections:
                target = target.setdefault(section, {})
            target[last] = value
        (self / "params.yaml").write_text(yaml.safe_dump(values, sort_keys=False))

    def run(self, *command, fails=False, env=None):
        """Its output and its errors."""
        done = subprocess.run(
            command,
            cwd=self.folder,
            env=ENVIRONMENT | (env or {}),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=900,
        )
        assert (done.returncode != 0) == fails, done.stdout[-6000:]
        return done.stdout

    def snakemake(self, *targets, **options):
        """The rules that ran."""
        return set(re.findall(r"\[(\w+)\] Done", self.run("snakemake", *targets, **options)))

    def pending(self, *targets, **options):
        """The jobs that would run, found without running them."""
        output = self.run("snakemake", *targets, "--dry-run", "--quiet", "host", **options)
        return set(re.findall(r"log: logs/(\w+)\.log", output))

    def metrics(self, stage):
        return json.loads((self / f"data/metrics/{stage}.json").read_text())

    def hashes(self, *folders):
        """Of every file under these folders of `data`."""
        files = [f for name in folders for f in (self / "data" / name).rglob("*") if f.is_file()]
        return {str(file.relative_to(self.folder)): file_hash(file) for file in files}

    def artefact(self, name):
        return pd.read_parquet(self / f"data/artefacts/{name}.parquet")


def can_isolate():
    """Whether a command can be given a network of its own."""
    command = ["unshare", "--net", "true"]
    return (
        bool(shutil.which("unshare"))
        and not subprocess.run(command, capture_output=True).returncode
    )
