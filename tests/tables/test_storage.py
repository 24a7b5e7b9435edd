import errno
import os
import signal
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from eurofund.errors import InputError
from eurofund.tables import read_table, storage

TABLE = pd.DataFrame({"maturity": [1.0, 2.0], "spot": [0.01, 0.02], "label": ["a", None]})


def test_a_table_comes_back_and_has_the_same_bytes_whatever_its_origin(tmp_path):
    other = pd.concat([TABLE[:1], TABLE[1:]]).set_axis([5, 8])
    other.attrs["source"] = "somewhere"
    storage.write_parquet(tmp_path / "a", TABLE)
    storage.write_parquet(tmp_path / "b", other)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()
    pd.testing.assert_frame_equal(storage.read_parquet(tmp_path / "b"), TABLE)


def test_a_full_disk_keeps_the_old_file_and_leaves_no_other(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    storage.write_text(tmp_path / "file", "old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        storage.write_parquet(tmp_path / "file", TABLE)
    assert {each.name: each.read_text() for each in tmp_path.iterdir()} == {"file": "old"}


def test_a_killed_writer_keeps_the_old_file_and_a_rerun_tidies_up(tmp_path):
    path = tmp_path / "file"
    storage.write_text(path, "old")
    writer = (
        "import os, signal, sys\nfrom eurofund.tables.storage import replacing\n"
        "with replacing(sys.argv[1]) as partial:\n"
        "    partial.write_text('ha')\n    os.kill(os.getpid(), signal.SIGKILL)"
    )
    assert subprocess.run([sys.executable, "-c", writer, path]).returncode == -signal.SIGKILL
    assert path.read_text() == "old"
    storage.write_text(path, "new")
    assert {each.name: each.read_text() for each in tmp_path.iterdir()} == {"file": "new"}


def test_json_takes_numpy_and_refuses_what_is_not_a_number(tmp_path):
    storage.write_json(tmp_path / "a", {"n": np.int64(1), "x": np.array([0.5])})
    with pytest.raises(ValueError, match="JSON compliant"):
        storage.write_json(tmp_path / "a", {"x": np.nan})
    assert storage.read_json(tmp_path / "a") == {"n": 1, "x": [0.5]}


def test_a_later_format_is_refused(tmp_path, monkeypatch):
    with monkeypatch.context() as later:
        later.setattr(storage, "FORMAT_VERSION", storage.FORMAT_VERSION + 1)
        storage.write_parquet(tmp_path / "a", TABLE)
    for read in (storage.read_parquet, lambda path: read_table(path, "curve")):
        with pytest.raises(InputError, match=r"has format \d+, .* Upgrade eurofund"):
            read(tmp_path / "a")
