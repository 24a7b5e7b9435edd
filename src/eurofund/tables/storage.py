"""Writing artefacts: whole or not at all, and the same bytes for the same contents."""

import contextlib
import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from eurofund.errors import InputError

FORMAT_VERSION = 1
_VERSION_KEY = b"eurofund_format"


@contextlib.contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """Give a path to write to, which takes the place of `path` only if the block succeeds."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f"{path.name}.partial")
    try:
        yield partial
        with partial.open("r+b") as file:
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_text(path: str | Path, text: str) -> None:
    with replacing(path) as partial:
        partial.write_bytes(text.encode())


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    raise TypeError(f"{type(value).__name__} cannot be stored as JSON")


def write_json(path: str | Path, value: Any) -> None:
    """NaN and infinity are refused: a figure that is not a number must not pass unseen."""
    write_text(path, json.dumps(value, indent=2, default=_plain, allow_nan=False) + "\n")


def read_json(path: str | Path) -> Any:
    return json.loads(Path(path).read_bytes())


def write_parquet(path: str | Path, table: pd.DataFrame) -> None:
    """The index and `attrs` are not stored."""
    table = table.copy(deep=False)
    table.attrs = {}
    arrow = pa.Table.from_pandas(table, preserve_index=False)
    arrow = arrow.replace_schema_metadata({_VERSION_KEY: str(FORMAT_VERSION)})
    text = [name for name in table if table[name].dtype.kind != "f"]
    with replacing(path) as partial:
        pq.write_table(arrow.combine_chunks(), partial, use_dictionary=text)


def check_format(path: str | Path, schema: pa.Schema) -> None:
    """Refuse a table that a later release wrote. One with no version is somebody else's."""
    version = (schema.metadata or {}).get(_VERSION_KEY, b"0").decode(errors="replace")
    if not version.isdecimal() or int(version) > FORMAT_VERSION:
        raise InputError(
            f"{path} has format {version}, and this release reads up to {FORMAT_VERSION}. "
            "Upgrade eurofund."
        )


def read_parquet(path: str | Path) -> pd.DataFrame:
    arrow = pq.read_table(path)
    check_format(path, arrow.schema)
    table = arrow.to_pandas()
    table.attrs["source"] = str(path)
    return table
