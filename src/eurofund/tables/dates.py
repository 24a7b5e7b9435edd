"""Dates as people write them: 2025-12-31, 31/12/2025, 31 déc. 2025, 20251231 and 46022."""

import datetime as dt
import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from eurofund.tables.text import folded

_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
)
_TIME = re.compile(
    r"(?:[ T:]|, )\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[AP]M)?(?: ?(?:Z|UTC|[+-]\d\d:?\d\d))?$",
    re.IGNORECASE,
)
_YEAR_FIRST = re.compile(r"([1-9]\d{3})([-/. ])(\d\d?)\2(\d\d?)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/. ])(\d\d?)\2([1-9]\d{3}|\d\d)")
_DAY_THEN_NAME = re.compile(r"(?P<day>\d\d?)(?:er|st|nd|rd|th)?_?(?P<name>[a-z]+),?_?(?P<year>\d+)")
_NAME_THEN_DAY = re.compile(r"(?P<name>[a-z]+)_(?P<day>\d\d?)(?:st|nd|rd|th)?,?_(?P<year>\d+)")
_SERIAL = re.compile(r"([1-9]\d{3,5})(?:[.,]\d+)?")
_EXCEL_EPOCH = dt.date(1899, 12, 30)
_SERIALS = range(2201, 110_000)  # 1906 to 2201: a smaller number is a year or a term


class _Parts(NamedTuple):
    year: int  # below 100 if written with two digits
    month: int
    day: int
    either_order: bool = False  # as in 01/02/2025, held here as day first


def _month(name: str) -> int:
    names = (each for language in _MONTH_NAMES for each in enumerate(language.split(), 1))
    months = {number for number, month in names if len(name) > 2 and month.startswith(name)}
    return months.pop() if len(months) == 1 else 0


def _parts(text: str) -> _Parts | None:
    if ":" in text:
        text = _TIME.sub("", text)
    if found := _YEAR_FIRST.fullmatch(text):
        return _Parts(int(found[1]), int(found[3]), int(found[4]))
    if found := _YEAR_LAST.fullmatch(text):
        return _Parts(int(found[4]), int(found[3]), int(found[1]), True)
    if re.fullmatch(r"\d{8}", text):
        # No month is 19 or 20, so a year in the last four digits rules out a year in the first.
        if text[4:6] in ("19", "20", "21"):
            return _Parts(int(text[4:]), int(text[2:4]), int(text[:2]), True)
        return _Parts(int(text[:4]), int(text[4:6]), int(text[6:])) if text[0] != "0" else None
    if (found := _SERIAL.fullmatch(text)) and int(found[1]) in _SERIALS:
        date = _EXCEL_EPOCH + dt.timedelta(int(found[1]))
        return _Parts(date.year, date.month, date.day)
    words = folded(text)
    found = _DAY_THEN_NAME.fullmatch(words) or _NAME_THEN_DAY.fullmatch(words)
    if found and len(found["year"]) in (2, 4):
        return _Parts(int(found["year"]), _month(found["name"]), int(found["day"]))
    return None


class Datings:
    """One column's cells. 01/02/2025 stays open until the whole file has been seen."""

    def __init__(self, text: pd.Series) -> None:
        self._cell, distinct = pd.factorize(text)
        unread = _Parts(100, 0, 0)
        parts = [_parts(each) or unread for each in distinct.tolist()] + [unread]  # and a blank
        self._year, self._month, self._day, either = np.array(parts, dtype=np.int64).T
        self._either = either.astype(bool)
        self.orders = {
            order
            for order, day, month in (
                ("day_first", self._day, self._month),
                ("month_first", self._month, self._day),
            )
            if (self._either & (day > 12) & (day <= 31) & (month <= 12)).any()
        }

    @property
    def two_digit_years(self) -> np.ndarray:
        return (self._year < 100)[self._cell]

    @property
    def half_converted(self) -> bool:
        """A spreadsheet that expects the other order turns days up to 12 into months, and leaves
        the other dates as text."""
        text, turned = self._either, ~self._either & (self._month > 0)
        return bool(
            min(text.sum(), turned.sum()) >= 3
            and (np.maximum(self._day, self._month)[text] > 12).all()
            and (self._day[turned] <= 12).all()
        )

    def values(self, order: str | None, last_year: int | None) -> tuple[np.ndarray, np.ndarray]:
        """The dates, NaT where unreadable; and the cells that need an `order` to be read."""
        either, low = self._either, np.maximum(self._day, self._month) <= 12
        swapped = either & (self._month > 12 if order is None else order == "month_first")
        day = np.where(swapped, self._month, self._day)
        month = np.where(swapped, self._day, self._month)
        undecided = either & low & (day != month) & (day * month > 0) & (order is None)
        year = self._year
        if last_year:
            year = np.where(year < 100, last_year - (last_year - year) % 100, year)
        months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
        dates = months.astype("datetime64[D]") + (day - 1)
        real = (year > 100) & (month >= 1) & (month <= 12) & (dates.astype(months.dtype) == months)
        dates = np.where(real & ~undecided, dates, np.datetime64("NaT"))
        return dates.astype("datetime64[ms]")[self._cell], undecided[self._cell]


def date_order(columns: Iterable[Datings], stated: str | None) -> str | None:
    """As the user states it, or as a date such as 31/01/2025 shows, if no other contradicts it."""
    orders = {order for column in columns for order in column.orders}
    return stated or (orders.pop() if len(orders) == 1 else None)


def dates_after(origin: dt.date, years: np.ndarray) -> np.ndarray:
    """The inverse of `eurofund.dates.years_from`, to the day."""
    offsets = np.arange(-250, 251)
    anniversaries = [pd.Timestamp(origin) + pd.DateOffset(years=int(each)) for each in offsets]
    days = np.array(anniversaries, dtype="datetime64[D]").astype(float)
    known = np.abs(years) <= offsets[-1]
    dates = np.round(np.interp(np.where(known, years, 0), offsets, days)).astype("datetime64[D]")
    return np.where(known, dates, np.datetime64("NaT")).astype("datetime64[ms]")
