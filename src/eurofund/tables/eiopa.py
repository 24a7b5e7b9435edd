"""The euro curves in EIOPA's monthly Term_Structures workbook."""

import datetime as dt
import re
from pathlib import Path

import pandas as pd

from eurofund.errors import InputError

_SHEETS = {"spot": "RFR_spot_no_VA", "spot_with_va": "RFR_spot_with_VA"}


def is_eiopa(sheets: dict[str, pd.DataFrame]) -> bool:
    return _SHEETS["spot"] in sheets


def euro_curves(path: Path, sheets: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """`maturity`, `spot` and `spot_with_va`, with the curve's date in `attrs["date"]`.

    The workbook's shock sheets hold stale cached values, so they are never read.
    """
    table = pd.DataFrame()
    for name, sheet_name in _SHEETS.items():
        sheet = sheets.get(sheet_name, pd.DataFrame())
        euro = [column for column in sheet if (sheet[column].head(5) == "Euro").any()]
        if not euro:
            raise InputError(
                f"{path}: sheet {sheet_name} has no column Euro. Use the workbook as published."
            )
        maturities = pd.to_numeric(sheet[euro[0] - 1], errors="coerce").dropna()
        table["maturity"] = maturities
        table[name] = sheet.loc[maturities.index, euro[0]]
        heading = " ".join(map(str, sheet[euro[0]].head(5)))
        if stamp := re.search(r"EUR_(\d+)_(\d+)_(\d{4})", heading):
            table.attrs["date"] = dt.date(*map(int, reversed(stamp.groups()))).isoformat()
    return table
