import os
import shutil
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import settings
from support import example
from support.workspace import Workspace

settings.register_profile("quick", max_examples=25, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def reference_data():
    folder = os.environ.get("EUROFUND_REFERENCE_DATA")
    if not folder:
        pytest.skip("EUROFUND_REFERENCE_DATA is not set")
    return Path(folder)


@pytest.fixture(scope="session")
def fund():
    """The example at 1,500 policies: every mechanism is on."""
    return example.fund()


@pytest.fixture(scope="session")
def scenarios():
    """256 scenarios of 30 years, on the example's market."""
    return example.scenarios()


@pytest.fixture(scope="session")
def closed(tmp_path_factory):
    """A small working directory after `snakemake closing`, made once for all. Only read it."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if os.environ.get("PYTEST_XDIST_WORKER") else base
    folder = shared / "closed"
    with FileLock(shared / "closed.lock"):
        if not (folder / "data/reports/closing.html").exists():
            shutil.rmtree(folder, ignore_errors=True)
            Workspace.small(folder).snakemake("closing")
    return Workspace(folder)


@pytest.fixture
def workspace(closed, tmp_path):
    """A copy of `closed`, to change."""
    return Workspace(shutil.copytree(closed.folder, tmp_path / "work"))
