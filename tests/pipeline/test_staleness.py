"""A change reruns what depends on it, and only that, whatever the files' times say."""

import os
import shutil
from pathlib import Path

import pandas as pd
import pytest

import eurofund

SOLVENCY = {"revalue_batch_2016", "revalue_batch_2027", "assess_solvency"}
VALUATION = {"value_fund", "value_sensitivities"}


def test_times_alone_rerun_nothing(workspace):
    shutil.rmtree(workspace / ".snakemake")  # as in a clone: its records do not travel
    for path in ("data/inputs/policies.csv", "data/artefacts/curve/curve.parquet", "params.yaml"):
        (workspace / path).touch()
    assert workspace.pending("closing") == set()


@pytest.mark.parametrize(
    ("change", "rerun"),
    [
        ({"solvency.symmetric_adjustment": 0.05}, SOLVENCY),
        ({"fund.tax_rate": 0.3, "compression.count": 77}, VALUATION | SOLVENCY),
    ],
)
def test_a_parameter_reruns_what_reads_it(workspace, change, rerun):
    workspace.set(change)
    assert workspace.pending("valuation", "solvency") == rerun


def test_an_edit_of_the_library(workspace, tmp_path):
    copy = shutil.copytree(Path(eurofund.__file__).parent, tmp_path / "src/eurofund")
    with (copy / "alm/kernel/levers.py").open("a") as source:
        source.write("# changed\n")
    pending = workspace.pending("valuation", env={"PYTHONPATH": str(tmp_path / "src")})
    assert pending == VALUATION


def test_new_data_with_an_old_time(workspace):
    file = workspace / "data/inputs/curve.csv"
    curve = pd.read_csv(file)
    curve.assign(spot=curve["spot"] - 0.001).to_csv(file, index=False)
    os.utime(file, (1e9, 1e9))
    assert workspace.snakemake("curve") == {"check_market", "build_curve", "shock_curves"}
    assert workspace.artefact("curve/curve")["spot"][0] == pytest.approx(curve["spot"][0] - 0.001)
    assert (
        "Out of date: run snakemake closing" in (workspace / "data/reports/index.html").read_text()
    )


def test_an_artefact_edited_by_hand(workspace, closed):
    file = workspace / "data/artefacts/model_points/cells.parquet"
    cells = pd.read_parquet(file)
    cells.assign(euro_reserve=2 * cells["euro_reserve"]).to_parquet(file)
    assert workspace.snakemake("model_points") == {"build_model_points"}
    assert workspace.hashes("artefacts") == closed.hashes("artefacts")
