"""How large a file may be. Ten million policies take about 1 GB as CSV."""

from pathlib import Path

from eurofund.errors import InputError

LIMITS = {
    "bytes": 4_000_000_000,  # once unpacked, for a workbook
    "rows": 30_000_000,
    "columns": 2_000,
    "cells": 1_000_000_000,
    "workbook cells": 100_000_000,  # each takes far more memory than a CSV file's
}


def check_size(path: Path, what: str, size: int) -> None:
    if size > LIMITS[what]:
        raise InputError(
            f"{path} has {size:,} {what}, and the limit is {LIMITS[what]:,}. Check that it is the "
            "right file, remove what is not needed, or split it."
        )


def check_shape(path: Path, rows: int, columns: int, cells: str = "cells") -> None:
    check_size(path, "rows", rows)
    check_size(path, "columns", columns)
    check_size(path, cells, rows * columns)
