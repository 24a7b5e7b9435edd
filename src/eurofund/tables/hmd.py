"""The Human Mortality Database's period files by single year and age, as downloaded.

Each holds one quantity. A history takes `Exposures_1x1.txt` and `Deaths_1x1.txt` or `Mx_1x1.txt`.
"""

import re
from pathlib import Path

import pandas as pd

from eurofund.errors import InputError

_COLUMNS = {"deaths": "deaths", "exposure to risk": "exposure", "death rates": "death_rate"}
_TITLE = re.compile(rf"({'|'.join(_COLUMNS)}|life tables)\s*\((\w+ \d+x\d+)\)", re.I)
_HEADER = ["year", "age", "female", "male", "total"]
# A year of territorial change may come twice, as 1920- and 1920+. The last age reads 110+.
_ROW = re.compile(r"(\d{4})([+-]?)\s+(\d+)\+?" + r"\s+(\.|\d+\.?\d*)" * 3)


def _title(text: str) -> re.Match[str] | None:
    return _TITLE.search(text[:1000].lstrip().partition("\n")[0])


def is_hmd(text: str) -> bool:
    return _title(text) is not None


def to_table(path: Path, text: str) -> pd.DataFrame:
    """`sex`, `year`, `age` and the file's one quantity, indexed by the file's rows."""
    title = _title(text)
    if not title or title[1].lower() not in _COLUMNS or title[2].lower() != "period 1x1":
        raise InputError(
            f"{path} does not hold the deaths, death rates or exposures of single ages and "
            "calendar years. Use the database's Deaths_1x1.txt and Exposures_1x1.txt."
        )
    rows = {}
    lines = [(row, line.strip()) for row, line in enumerate(text.splitlines(), 1) if line.strip()]
    for row, line in lines[1:]:
        if cells := _ROW.fullmatch(line):
            if cells[2] != "-":
                for sex, value in (("F", cells[4]), ("M", cells[5])):
                    amount = float("nan" if value == "." else value)
                    rows[row, sex] = (sex, int(cells[1]), int(cells[3]), amount)
        elif line.lower().split() != _HEADER:
            raise InputError(
                f"{path}, row {row}: {line[:60]!r} is not a year, an age and three numbers. "
                "Use the file as downloaded."
            )
    columns = ["sex", "year", "age", _COLUMNS[title[1].lower()]]
    return pd.DataFrame(list(rows.values()), [row for row, _ in rows], columns)
