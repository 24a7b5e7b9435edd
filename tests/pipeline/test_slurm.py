import re
import shutil

import pytest
from support.manual import ROOT, examples
from support.workspace import can_isolate


@pytest.mark.skipif(
    not (shutil.which("slurmctld") and can_isolate()), reason="needs Slurm and root"
)
def test_slurm_gives_the_local_bytes(workspace, closed, tmp_path_factory):
    shutil.rmtree(workspace / "data/artefacts/valuation")
    command = examples("docs/cluster.md", "sh")["Run on Slurm"].splitlines()[0].split()
    command[command.index("closing")] = "valuation"
    # This Slurm keeps no accounts, and its jobs are short.
    command += [
        "--slurm-status-command",
        "squeue",
        "--slurm-init-seconds-before-status-checks",
        "2",
    ]
    script = ROOT / "tests/support/one_node_slurm.sh"
    output = workspace.run("bash", script, tmp_path_factory.mktemp("slurm"), *command)
    assert len(re.findall(r"slurm job: COMPLETED \d cpus 8000M", output)) == 2
    assert workspace.hashes("artefacts", "metrics") == closed.hashes("artefacts", "metrics")
