"""Users' text: tidied on the way in, and kept as text on the way out."""

import difflib
import functools
import re
import unicodedata
from collections.abc import Iterable

import pandas as pd
import pyarrow as pa

_PLAIN = bytes(range(33, 127)).translate(None, b"='")
_NO_BREAK_SPACES = ("\u00a0", "\u202f")
_UNUSUAL = "[^ -~¡-¬®-ÿ€]"
_INVISIBLE = re.compile(
    r"\x1b\[[0-9;]*[A-Za-z]"  # a terminal's colours
    r"|[\x00-\x08\x0e-\x1f\x7f-\x9f\xad\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069\ufeff]"
)
_FULL_WIDTH = {0xFF01 + at: 0x21 + at for at in range(94)}
_FORMULA_START = "[=+@-]"


def tidy(text: str) -> str:
    """On one line, with composed accents and nothing invisible."""
    text = re.sub(r"\s", " ", _INVISIBLE.sub("", text)).translate(_FULL_WIDTH)
    return unicodedata.normalize("NFC", text).strip()


def _telling_bytes(text: pd.Series) -> bytes:
    """Those that may need tidying. Most columns have none, and are spared all else."""
    arrow = pa.array(text)
    chunks = arrow.chunks if isinstance(arrow, pa.ChunkedArray) else [arrow]
    contents = (chunk.buffers()[2] for chunk in chunks)
    return b"".join(each.to_pybytes().translate(None, _PLAIN) for each in contents if each)


def as_text(cells: pd.Series) -> pd.Series:
    """Tidy text, with blanks as missing values."""
    if cells.dtype == object or cells.dtype.kind == "f":  # the code 12, held as the number 12.0
        cells = cells.astype(object).map(
            lambda c: str(int(c)) if isinstance(c, float) and c.is_integer() else c
        )
    text = cells.astype("str")
    telling = _telling_bytes(text)
    if telling.replace("€".encode(), b"").translate(None, b" ='"):
        for space in _NO_BREAK_SPACES:
            text = text.str.replace(space, " ") if space.encode() in telling else text
        if (unusual := text.str.contains(_UNUSUAL)).any():
            text = text.mask(unusual, text[unusual].map(tidy))
    if b"=" in telling or b"'" in telling:
        # The two ways in which a CSV file tells a spreadsheet that a cell is text.
        text = text.str.replace(f'^="(.*)"$|^\'({_FORMULA_START}.*)$', r"\1\2", regex=True)
    text = text.str.strip() if telling else text
    return text.mask(empty) if (empty := text == "").any() else text


def label_key(label: str) -> str:
    """Labels are the same whatever their letter case, their accents and a final full stop."""
    if not label.isascii():
        letters = unicodedata.normalize("NFD", label)
        label = "".join(each for each in letters if not unicodedata.combining(each))
    return label.casefold().removesuffix(".")


@functools.lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """For comparing names and codes, in which what separates words plays no part either."""
    letters = label_key(tidy(text).replace("−", "-"))
    return re.sub(r"[\s_.']+|(?<=\w)-(?=\w)", "_", letters).strip("_")


def spelt_as(labels: pd.Series, known: Iterable[str]) -> pd.Series:
    """Each label in the first of the `known` spellings that is the same label, if any is."""
    spellings = {label_key(name): name for name in reversed(list(known))}
    changes = {
        each: spellings.get(label_key(each), each) for each in labels.dropna().unique().tolist()
    }
    return labels if all(a == b for a, b in changes.items()) else labels.map(changes).astype("str")


def suggestion(name: str, known: Iterable[str], likeness: float = 0.6) -> str:
    nearest = difflib.get_close_matches(name, list(known), 1, likeness)
    return f" (did you mean {nearest[0]}?)" if nearest else ""


def listed(rows: Iterable[int], most: int = 8) -> str:
    """`row 3`, or `rows 3, 8 and 12 more`."""
    rows = list(rows)
    more = f" and {len(rows) - most:,} more" if len(rows) > most else ""
    return f"row{'s' * (len(rows) > 1)} {', '.join(map(str, rows[:most]))}{more}"


def as_csv(table: pd.DataFrame, float_format: str | None = None) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    table = table.copy(deep=False)
    for name in table:
        if table[name].dtype.kind == "O":
            text = table[name].astype("str")
            table[name] = text.mask(text.str.contains(rf"^\s*{_FORMULA_START}"), "'" + text)
    return str(table.to_csv(index=False, lineterminator="\n", float_format=float_format))
