"""A team's year, from the wheel, with no network: the manual's commands, as they are written."""

import os
import shutil
import site
import subprocess
import sys
import venv

import pandas as pd
import pytest
from support.manual import ROOT, examples
from support.workspace import ENVIRONMENT, SMALL, Workspace, can_isolate

STEPS = examples("docs/quarterly-routine.md", "sh")
STORED = ("artefacts", "metrics", "reports", "plots")


def install(folder):
    """The wheel, in an environment that borrows this one's other libraries. Returns its `bin`."""
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    venv.create(folder / "venv")
    programs = folder / "venv/bin"
    pip = [sys.executable, "-m", "pip", "--python", programs / "python", "install", "--no-deps"]
    clean = os.environ | {"PYTHONPATH": ""}
    subprocess.run(
        [*pip, "--no-index", *folder.glob("*.whl")], check=True, capture_output=True, env=clean
    )
    libraries = next(folder.glob("venv/lib/*/site-packages"))
    (libraries / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    for name in ("snakemake", "dvc"):
        (programs / name).write_text(f'#!/bin/sh\nexec "{programs}/python" -m {name} "$@"\n')
        (programs / name).chmod(0o755)
    return programs


def test_the_quarterly_routine(tmp_path, closed):
    programs = install(tmp_path / "install")
    env = {"PATH": f"{programs}{os.pathsep}{ENVIRONMENT['PATH']}", "PYTHONPATH": ""}
    offline = ("unshare", "--net") if can_isolate() else ()
    work = Workspace(tmp_path / "work")

    def run(commands, where=work):
        return where.run(*offline, "bash", "-ec", commands, env=env)

    assert str(programs.parent) in run(
        "python -c 'import eurofund; print(eurofund)'", Workspace(tmp_path)
    )
    run("eurofund init work --policies 400", Workspace(tmp_path))
    work.set(SMALL)
    # Most of a closing is already there, as after `snakemake`. The audit below rebuilds all of it.
    for name in ("artefacts", "metrics"):
        shutil.copytree(closed / "data" / name, work / "data" / name)
    assert run(STEPS["Once"] + STEPS["Close a quarter"]).count("[value_fund] Done") == 0
    assert not [
        name for name in run("git ls-files").split() if "inputs/" in name or ".parq" in name
    ]

    work.set({"risk_adjustment.confidence": 0.9, "solvency.tax_recovery": 1.0})
    moved = run(STEPS["See what moved"])
    for expected in ("solvency.tax_recovery", "adjustment_tax", "solvency/templates.parquet"):
        assert expected in moved
    assert (work / "dvc_plots/index.html").exists() and "[value_fund] Done" not in moved
    steps = pd.Series({line.split()[0]: line.split()[-2] for line in moved.splitlines()[-10:-2]})
    change = work.metrics("solvency")["scr"] - closed.metrics("solvency")["scr"]
    scr = steps.str.replace("−", "-").str.replace(",", "").astype(float)
    assert scr["Assumptions"] == pytest.approx(change, abs=1) and change < 0
    assert not scr[["Market", "Book", "Assets", "Model", "Remainder"]].any()

    before = work.metrics("solvency")["gross_equity"]
    assert "0.05" in run(STEPS["Try a change"])
    assert work.metrics("solvency")["gross_equity"] > before

    # An old version checked out, then a parameter changed: times would say that all is current.
    run("git checkout . && dvc checkout --allow-missing")
    assert work.pending("closing", env=env) == set()
    work.set({"solvency.symmetric_adjustment": 0.05})
    assert "assess_solvency" in work.pending("solvency", env=env)

    rebuilt, audit = run(STEPS["Rebuild an old closing"]), Workspace(tmp_path / "audit")
    assert "[check_fund] Done" in rebuilt and "Modified" not in rebuilt
    hashes = {k: v for k, v in audit.hashes(*STORED).items() if "/sources/" not in k}
    assert hashes == closed.hashes(*STORED)
