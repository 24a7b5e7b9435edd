"""The euro curves in EIOPA's monthly Term_Structures workbook."""

import datetime as dt
import re
from pathlib import Path

import pandas as pd

from eurofund.errors import InputError
from eurofund.tables.workbooks import Workbook

_SHEETS = {"spot": "RFR_spot_no_VA", "spot_with_va": "RFR_spot_with_VA"}


def is_eiopa(workbook: Workbook) -> bool:
    return _SHEETS["spot"] in workbook.names


def euro_curves(path: Path, workbook: Workbook) -> pd.DataFrame:
    """`maturity`, `spot` and `spot_with_va`, with the curve's date in `attrs["date"]`.

    The workbook's shock sheets hold stale cached values, so they are never read.
    """
    curves: dict[str, pd.Series] = {}
    attrs = {"source": str(path)}
    for name, sheet_name in _SHEETS.items():
        sheet = workbook.grid(sheet_name) if sheet_name in workbook.names else pd.DataFrame()
        euro = [at for at in sheet.columns[1:] if (sheet[at].head(5) == "Euro").any()]
        if not euro:
            raise InputError(
                f"{path}: sheet {sheet_name} has no column Euro. Use the workbook as published."
            )
        rows = sheet[sheet[euro[0] - 1].str.fullmatch(r"\d+")]
        if not rows[euro[0] - 1].equals(curves.setdefault("maturity", rows[euro[0] - 1])):
            raise InputError(f"{path}: its sheets' maturities differ. Use it as published.")
        curves[name] = rows[euro[0]]
        heading = " ".join(sheet[euro[0]].head(5).dropna())
        if stamp := re.search(r"EUR_(\d+)_(\d+)_(\d{4})", heading):
            attrs["date"] = dt.date(*map(int, reversed(stamp.groups()))).isoformat()
    table = pd.DataFrame(curves)
    table.attrs = attrs
    return table
