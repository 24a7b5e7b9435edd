"""Numbers as people write them: 1 234,5 and 1,234.5, (12) and 12-, 3 % and 5 k€."""

import re
from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from eurofund.tables.text import as_text

MARKS = {"point": ".", "comma": ","}
_EURO = "(?:€|euros?|eur)"
# How each unit is written, longest first.
UNITS = {
    "millions": f"(?:m ?{_EURO}|millions(?: d.euros| of euros)?)",
    "thousands": f"(?:k ?{_EURO}|milliers(?: d.euros)?|thousands(?: of euros)?)",
    "euros": _EURO,
    "percent": "(?:%|pct|percent|pourcentage)",
    "bp": "(?:bps?|pb)",
    "years": "(?:years?|yr?|ann[ée]es?|ans?|a)",
    "months": "(?:months?|mois|mo?)",
    "weeks": "(?:weeks?|w)",
}
_POWERS = {"millions": 1e6, "thousands": 1e3, "percent": 1e-2, "bp": 1e-4}
_PER_YEAR = {"months": 12.0, "weeks": 365 / 7}

_PLAIN = r"(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?"
_SPACED = r"\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d+)?"
_THREE_DECIMALS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


def unambiguous(value: float) -> str:
    """A number as text that reads back exactly, whatever the decimal mark of its neighbours."""
    if value.is_integer():
        return str(int(value))
    text = repr(value)
    return f"{text}e0" if _THREE_DECIMALS.fullmatch(text) else text


def unit_named(text: str) -> str | None:
    """The unit that this text is, as in a heading's brackets."""
    text = re.sub(r"^(?:en|in) ", "", text.strip("()[] ").lower())
    return next((unit for unit, pattern in UNITS.items() if re.fullmatch(pattern, text)), None)


def converted(values: np.ndarray, unit: str | None) -> np.ndarray:
    """To decimals, euros or years. 2.1% gives the very float that 0.021 does."""
    if unit in _PER_YEAR:
        return values / _PER_YEAR[unit]
    if unit not in _POWERS:
        return values
    distinct, back = np.unique(values, return_inverse=True)
    return np.array([float(f"{each * _POWERS[unit]:.15g}") for each in distinct.tolist()])[back]


def _floats(text: pd.Series) -> np.ndarray:
    return np.array(pc.cast(pa.array(text), pa.float64()), dtype=float)


def _matches(text: pd.Series, pattern: str) -> np.ndarray:
    return np.array(text.str.contains(f"^(?:{pattern})$"), dtype=bool)


def _without_units(text: pd.Series) -> tuple[pd.Series, np.ndarray]:
    units = np.full(len(text), "", dtype=object)
    if not text.str.contains("[^0-9.,' +-]").any():
        return text, units
    text = text.str.lower()
    for unit, pattern in UNITS.items():
        # A sign or a bracket may close the cell, and a currency may come first.
        forms = [rf"([0-9.,)-]) ?{pattern}([)-]?)$", rf"^([(+−-]?) ?{pattern} ?([(0-9.,+−-])"]
        for form in forms[: 2 if unit == "euros" else 1]:
            found = np.array(pc.match_substring_regex(pa.array(text), form)) & (units == "")
            if found.any():
                units[found] = unit
                text = text.mask(found, text.str.replace(form, r"\1\2", regex=True))
    return text, units


def _without_signs(text: pd.Series) -> tuple[pd.Series, np.ndarray]:
    if not text.str.contains("[−–(+-]").any():
        return text, np.ones(len(text))
    text = text.str.replace("[−–]", "-", regex=True)
    signs = np.where(_matches(text, r"-.*|.*-|\(.*\)"), -1.0, 1.0)
    return text.str.replace(r"^[+-] ?(.*)$|^(.*?) ?-$|^\((.*)\)$", r"\1\2\3", regex=True), signs


class Numerals:
    """One column's cells. 1,234 and 1.234 stay open until the whole file has been seen."""

    def __init__(self, text: pd.Series) -> None:
        self._cell, distinct = pd.factorize(text)  # -1 for a blank
        body, self._units = _without_units(pd.Series(distinct, dtype="str"))
        body, self._signs = _without_signs(body)
        readable = _matches(body, f"{_PLAIN}|{_SPACED}")
        self._open: dict[str, np.ndarray] = {}
        self.decimal_marks: set[str] = set()
        self.grouping_marks: set[str] = set()
        digits, grouped_anyhow = body, np.zeros(len(body), dtype=bool)
        for mark, other in (".,", ",."):
            if not (holds := body.str.contains(mark, regex=False).to_numpy(bool)).any():
                continue
            self._open[mark] = _matches(body, rf"[1-9]\d{{0,2}}[{mark}]\d{{3}}")
            if (holds & readable & ~self._open[mark] & ~_matches(body, ".*e0")).any():
                self.decimal_marks.add(mark)
            grouped = _matches(body, rf"[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+(?:[{other}]\d+)?")
            if (grouped := grouped & ~self._open[mark]).any():
                self.grouping_marks.add(mark)
                if body[grouped].str.contains(other, regex=False).any():
                    self.decimal_marks.add(other)
                digits = digits.mask(grouped, body.str.replace(mark, "", regex=False))
                grouped_anyhow |= grouped
        for space in " '’":
            digits = digits.str.replace(space, "", regex=False)
        digits = digits.str.replace(",", ".", regex=False)
        self._values = _floats(digits.where(readable | grouped_anyhow))

    def _by_cell(self, distinct: np.ndarray, blank: object) -> np.ndarray:
        return np.append(distinct, np.array([blank], distinct.dtype))[self._cell]

    def units(self) -> dict[str, np.ndarray]:
        """The cells that state each unit."""
        stated = sorted(set(self._units) - {""})
        return {unit: self._by_cell(self._units == unit, False) for unit in stated}

    def values(self, is_decimal: Mapping[str, bool]) -> tuple[np.ndarray, np.ndarray]:
        """The numbers, NaN where unreadable; and the cells whose mark `is_decimal` leaves open."""
        values, undecided = self._values.copy(), np.zeros(len(self._values), dtype=bool)
        for mark, cells in self._open.items():
            if mark not in is_decimal:
                undecided |= cells
            elif not is_decimal[mark]:
                values[cells] = np.round(values[cells] * 1000)
        values = np.where(undecided, np.nan, values * self._signs + 0.0)
        return self._by_cell(values, np.nan), self._by_cell(undecided, False)


def decimal_marks(columns: Iterable[Numerals], stated: str | None, usual: str) -> dict[str, bool]:
    """Whether each mark is the decimal one, where the user or the file's other numbers tell.

    `usual` holds the mark that is decimal in such a file unless its numbers say otherwise.
    """
    if stated:
        return {mark: mark == MARKS[stated] for mark in ".,"}
    columns = list(columns)
    decimal = {mark for column in columns for mark in column.decimal_marks}
    grouping = {mark for column in columns for mark in column.grouping_marks}
    if not decimal and not grouping & set(usual):
        decimal = set(usual)
    return {mark: mark in decimal for mark in decimal ^ grouping}


def to_numbers(cells: pd.Series) -> pd.Series:
    """For figures with no thousands mark but spaces, and no unit. All else gives NaN."""
    if cells.dtype.kind in "fiu":
        return cells.astype(float)
    numerals = Numerals(as_text(cells))
    values, _ = numerals.values({".": True, ",": True})
    for stated in numerals.units().values():
        values[stated] = np.nan
    return pd.Series(values, cells.index, name=cells.name)
