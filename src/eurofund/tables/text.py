"""Users' text: tidied on the way in, and kept as text on the way out."""

import difflib
import re
import unicodedata
from collections.abc import Iterable

import pandas as pd

_NO_BREAK_SPACES = ("\u00a0", "\u202f")
_UNUSUAL = "[^ -~¡-¬®-ÿ€]"
_INVISIBLE = re.compile(
    r"\x1b\[[0-9;]*[A-Za-z]"  # a terminal's colours
    r"|[\x00-\x08\x0e-\x1f\x7f-\x9f\xad\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069\ufeff]"
)
_FORMULA_START = "[=+@-]"


def tidy(text: str) -> str:
    """On one line, with composed accents and nothing invisible."""
    return unicodedata.normalize("NFC", re.sub(r"\s", " ", _INVISIBLE.sub("", text))).strip()


def as_text(cells: pd.Series) -> pd.Series:
    """Tidy text, with blanks as missing values."""
    if cells.dtype == object or cells.dtype.kind == "f":  # the code 12, held as the number 12.0
        cells = cells.astype(object).map(
            lambda c: str(int(c)) if isinstance(c, float) and c.is_integer() else c
        )
    text = cells.astype("str")
    if text.str.contains(f"{_UNUSUAL}|^[=']").any():
        for space in _NO_BREAK_SPACES:
            text = text.str.replace(space, " ")
        unusual = text.str.contains(_UNUSUAL)
        if unusual.any():
            text = text.mask(unusual, text[unusual].map(tidy))
        # The two ways in which a CSV file tells a spreadsheet that a cell is text.
        text = text.str.replace(f'^="(.*)"$|^\'({_FORMULA_START}.*)$', r"\1\2", regex=True)
    text = text.str.strip()
    return text.mask(empty) if (empty := text == "").any() else text


def folded(text: object) -> str:
    """For comparing names and codes, whatever their case, accents and word separators."""
    letters = unicodedata.normalize("NFKD", tidy(str(text)).replace("−", "-")).casefold()
    letters = "".join(each for each in letters if not unicodedata.combining(each))
    return re.sub(r"[\s_.']+|(?<=\w)-(?=\w)", "_", letters).strip("_")


def spelt_as(labels: pd.Series, known: Iterable[str]) -> pd.Series:
    """Each label as the table that it refers to spells it, whatever its letter case."""
    known = list(known)
    spellings = {name.lower(): name for name in known} | {name: name for name in known}
    given = labels.dropna().unique().tolist()
    changes = {each: spellings.get(each, spellings.get(each.lower(), each)) for each in given}
    return labels if all(a == b for a, b in changes.items()) else labels.map(changes).astype("str")


def suggestion(name: str, known: Iterable[str], likeness: float = 0.6) -> str:
    nearest = difflib.get_close_matches(name, list(known), 1, likeness)
    return f" (did you mean {nearest[0]}?)" if nearest else ""


def listed(rows: Iterable[int], most: int = 8) -> str:
    """`row 3`, or `rows 3, 8 and 12 more`."""
    rows = list(rows)
    more = f" and {len(rows) - most:,} more" if len(rows) > most else ""
    return f"row{'s' * (len(rows) > 1)} {', '.join(map(str, rows[:most]))}{more}"


def as_csv(table: pd.DataFrame) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    table = table.copy(deep=False)
    for name in table:
        if table[name].dtype.kind == "O":
            text = table[name].astype("str")
            table[name] = text.mask(text.str.contains(rf"^\s*{_FORMULA_START}"), "'" + text)
    return str(table.to_csv(index=False, lineterminator="\n"))
