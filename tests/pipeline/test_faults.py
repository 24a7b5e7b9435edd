"""Whatever stops a run, a plain rerun gives the same bytes."""

import os
import signal
import subprocess
from pathlib import Path

import pytest
from support.workspace import ENVIRONMENT

TARGET = "data/artefacts/valuation/present_values.parquet"


def assert_recovers(workspace, closed):
    assert workspace.snakemake(TARGET) == {"value_fund"}
    assert workspace.hashes("artefacts", "metrics") == closed.hashes("artefacts", "metrics")


def test_a_second_run_is_refused_and_a_killed_one_leaves_nothing_good(workspace, closed):
    (workspace / TARGET).unlink()
    # The job's last file but one is a pipe, so it waits there with the others written.
    pipe = workspace / "data/artefacts/valuation/identities.json.partial"
    os.mkfifo(pipe)
    options = {"cwd": workspace.folder, "env": ENVIRONMENT, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(["snakemake", TARGET], start_new_session=True, **options) as first:
        try:
            assert any("[value_fund] Started" in line for line in first.stderr)
            assert "another run is using" in workspace.run("snakemake", TARGET, fails=True)
            assert pipe.read_text().startswith("{")
        finally:
            os.killpg(first.pid, signal.SIGKILL)
    pipe.unlink(missing_ok=True)
    pipe.write_text('{"half": ')
    assert_recovers(workspace, closed)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk(workspace, closed):
    (workspace / TARGET).unlink()
    (workspace / "data/artefacts/valuation/accounts.parquet.partial").symlink_to("/dev/full")
    assert "No space left on device" in workspace.run("snakemake", TARGET, fails=True)
    assert not (workspace / "data/artefacts/valuation/accounts.parquet").exists()
    assert_recovers(workspace, closed)
