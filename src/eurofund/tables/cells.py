"""From cells as written to typed values. What is ambiguous is refused, with the setting that
decides it."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from eurofund.errors import notice
from eurofund.parameters.inputs import ColumnMap
from eurofund.tables.dates import Datings, date_order, dates_after
from eurofund.tables.numerals import Numerals, converted, decimal_marks
from eurofund.tables.problems import ROWS_SHOWN, Problems, source_of
from eurofund.tables.schema import NUMERIC_KINDS, Column
from eurofund.tables.source import Source
from eurofund.tables.text import as_text, folded, spelt_as

_FLAGS = dict.fromkeys(("true", "t", "yes", "y", "1", "1_0", "vrai", "oui", "o"), True) | (
    dict.fromkeys(("false", "f", "no", "n", "0", "0_0", "faux", "non"), False)
)
_BLANKS = ("NA", "NULL", "null", "None", ".")  # as R, SQL, Python and SAS write them
_UNKNOWNS = ("N/A", "n/a", "n.a.", "ND", "n.d.", "NaN")  # for which no default may stand
_DASHES = ("-", "–", "- €", "-  €", "-   €")  # zero, in a spreadsheet's accounting format
_PERIODS = ("years", "months", "weeks")
_UNITS = {
    "rate": ("decimal", "percent", "bp"),
    "number": ("decimal", "euros", "thousands", "millions"),
    "integer": ("years",),
    "term": _PERIODS,
    "date": _PERIODS,
}
_DATES = (np.datetime64("1900-01-02"), np.datetime64("2250-01-01"))
_NEVER = np.datetime64("9999-01-01")
_COMPLAINTS = {
    "flag": "is neither true nor false. Write one of these.",
    "date": "is not a date. Write it as 2025-12-31 or 31/12/2025.",
    "integer": "is not a whole number. Write it as 12.",
    "term": "is not a term. Write it as 10Y, 6M or a number of years.",
    "number": "is not a number. Write it as 1234.56 or 1 234,56, in euros if it is an amount.",
    "rate": "is not a rate. Write it as 0.03 or 3%.",
}
_DTYPES = {"text": "str", "choice": "str", "flag": "boolean", "date": "datetime64[ms]"}


@dataclass(frozen=True)
class Conventions:
    """What is known of a file's cells before they are read."""

    settings: dict[str, ColumnMap] = field(default_factory=dict)  # by our names
    units: dict[str, str] = field(default_factory=dict)  # as the header states them
    usual_mark: str = "."
    hides_errors: bool = False


def blanks(column: Column, index: pd.Index) -> pd.Series:
    return pd.Series(None, index, _DTYPES.get(column.kind, float))


def _units_of(column: Column) -> tuple[str, ...]:
    """Those that make sense for it."""
    units = _UNITS.get(column.kind, ())
    if column.kind == "number" and column.name in ("age", "issue_age", "seniority"):
        return _PERIODS
    return (*units, "percent") if column.name.endswith("weight") else units


def _mapped(text: pd.Series, meanings: dict[str, object]) -> pd.Series:
    return text.map({each: meanings.get(folded(each)) for each in text.dropna().unique().tolist()})


def _one_spelling(text: pd.Series, name: str, source: str) -> pd.Series:
    """Each label as it is most often spelt."""
    usual = spelt_as(text, text.value_counts().index.tolist())
    if usual is not text:
        at = (text.notna() & (usual != text)).argmax()
        notice(f"{source}: in column {name}, {text.iloc[at]!r} is read as {usual.iloc[at]!r}.")
    return usual


class Parser:
    """Reads all of a file's columns together: one may show how another is to be read."""

    def __init__(
        self, cells: pd.DataFrame, source: Source, conventions: Conventions, spared: np.ndarray
    ) -> None:
        """`spared` marks the rows, such as totals, whose cells may be anything."""
        self._source, self._conventions, self._spared = source, conventions, spared
        self._columns = {name: c for name in cells if (c := source.schema.describing(name))}
        self._cells = pd.DataFrame(
            {name: self._prepared(cells, c) for name, c in self._columns.items()}, cells.index
        )
        self._cells.attrs = cells.attrs
        self.problems = Problems(self._cells)
        self.told: dict[str, np.ndarray] = {}  # by column, the cells that a message covers
        self._percent: dict[str, bool] = {}  # whether each column of bare rates is in per cent
        text = {name: c for name, c in self._columns.items() if self._cells[name].dtype == "str"}
        self._numerals = {
            n: Numerals(self._cells[n]) for n, c in text.items() if self._is_number(c)
        }
        self._dates = {
            name: Datings(self._cells[name])
            for name, column in text.items()
            if column.kind == "date" and name not in self._numerals
        }
        formats = source.formats
        self._marks = decimal_marks(
            self._numerals.values(), formats.decimal, conventions.usual_mark
        )
        self._order = date_order(self._dates.values(), formats.dates)

    def _settings(self, column: Column) -> ColumnMap:
        return self._conventions.settings.get(column.name) or ColumnMap()

    def _is_number(self, column: Column) -> bool:
        counted = column.kind == "date" and self._settings(column).unit
        return column.kind in NUMERIC_KINDS or bool(counted)

    def _prepared(self, table: pd.DataFrame, column: Column) -> pd.Series:
        """Text, unless the cells already have their type."""
        cells = table[column.name]
        if self._is_number(column) and cells.dtype.kind in "fiu":
            return cells.astype(float)
        if column.kind == "date" and cells.dtype.kind == "M":
            return cells.dt.tz_localize(None).astype("datetime64[ms]").dt.floor("D")
        if column.kind == "flag" and cells.dtype.kind == "b":
            return cells.astype("boolean")
        text = as_text(cells)
        if column.kind == "text":
            return text
        words: dict[str, str | None] = {}
        if not column.required:
            unknowns = _UNKNOWNS if column.default is None else ()
            words = dict.fromkeys((*_BLANKS, *_DASHES, *unknowns))
        elif column.kind == "number" and column.low <= 0 and column.high > 1e6:
            words = dict.fromkeys(_DASHES, "0")
        if not (found := text.isin(list(words))).any():
            return text
        word = text[found].iloc[0]
        notice(
            f"{source_of(table)}: in column {column.name}, {word!r} and the like are read as "
            f"{words[word] or 'blanks'} (cells: {found.sum():,})."
        )
        return text.mask(found, words[word])

    def _flag(self, wrong: object, column: Column, complaint: str, most: int = ROWS_SHOWN) -> None:
        told = self.told.get(column.name, np.False_)
        wrong = np.asarray(wrong) & ~self._spared & ~told
        self.problems.flag(wrong, column.name, complaint, most)
        self.told[column.name] = told | wrong

    def _setting(self, column: Column, value: str) -> str:
        heading = self._cells.attrs.get("headings", {}).get(column.name)
        named = f"name: {column.name}, " if heading else ""
        return self._source.column_setting(heading or column.name, f"{{{named}{value}}}")

    def _unit(
        self, column: Column, values: np.ndarray, bare: np.ndarray, mixed: bool
    ) -> str | None:
        """Of the cells that state none. `mixed` tells whether other cells state one."""
        settled: str | None = self._settings(column).unit
        stated = self._conventions.units.get(column.name)
        telling = bare & (np.nan_to_num(values) != 0)
        rates = self._source.formats.rates if column.kind == "rate" else None
        unit = settled or (None if stated == "euros" else stated) or rates
        if unit and unit not in _units_of(column):
            cure = f"cannot be in {unit}. Correct the unit, in the header or in inputs.columns."
            self._flag(~np.isnan(values), column, cure, most=1)
        if column.kind != "rate" or not telling.any():
            return unit
        fit = ((values >= column.low) & (values <= column.high))[telling & ~self._spared].all()
        if not (settled or rates) and ((mixed and not unit) or (unit == "percent" and fit)):
            # A spreadsheet shows 3% where it holds 0.03, so a header's % settles nothing.
            cure = self._source.format_setting("rates", "percent or decimal")
            self._flag(telling, column, f"may be a decimal or a percentage. Set {cure}.", most=1)
        elif not settled and rates and unit in ("percent", "decimal") and stated != "decimal":
            unit = rates
            if rates == "percent" and fit:
                setting = self._setting(column, "unit: decimal")
                notice(
                    f"{source_of(self._cells)}: column {column.name} is read in per cent, though "
                    f"it would do as decimals. If so, set {setting}."
                )
        elif not unit or unit == "percent":
            self._percent[column.name] = bool(unit)
        return unit

    def _numbers(self, column: Column) -> np.ndarray:
        cells, units = self._cells[column.name], {}
        if numerals := self._numerals.get(column.name):
            small = column.kind in ("rate", "term") or column.high < 1000  # so, no thousands
            values, undecided = numerals.values({".": True, ",": True} if small else self._marks)
            cure = self._source.format_setting("decimal", "comma or point")
            complaint = f"may have a decimal mark or a thousands mark. Set {cure}."
            self._flag(undecided, column, complaint, most=1)
            units = numerals.units()
        else:
            values = cells.to_numpy(float, copy=True)
        bare = np.ones(len(values), dtype=bool)
        for unit, stating in units.items():
            values[stating] = (
                converted(values[stating], unit) if unit in _units_of(column) else np.nan
            )
            bare &= ~stating
        mixed = (~bare & ~self._spared & (np.nan_to_num(values) != 0)).any()
        values[bare] = converted(values[bare], self._unit(column, values, bare, bool(mixed)))
        if column.kind == "integer":
            values[~np.isfinite(values) | (np.floor(values) != values)] = np.nan
        return values

    def _written_dates(self, column: Column, datings: Datings) -> np.ndarray:
        last_year = self._settings(column).last_year
        if not last_year:
            setting = self._setting(column, "last_year: 2025")
            cure = (
                f"has a year of two digits. Write all four, or set {setting} to the last one meant."
            )
            self._flag(datings.two_digit_years, column, cure, most=1)
        dates, undecided = datings.values(self._order, last_year)
        order = self._source.format_setting("dates", "day_first or month_first")
        self._flag(undecided, column, f"may have its day or its month first. Set {order}.", most=1)
        if datings.half_converted and not self._source.formats.dates:
            self.problems.add(
                f"in column {self.problems.heading(column.name)}, only days up to 12 were turned "
                "into dates: a spreadsheet may have swapped days and months. Export the file "
                f"again or, if it is right, set {order}."
            )
        return dates

    def _date_values(self, column: Column) -> np.ndarray:
        if self._is_number(column):
            years, origin = self._numbers(column), self._source.valuation_date
            if origin:
                return dates_after(origin, years)
            cure = "counts from the valuation date. Give that date (--valuation-date)."
            self._flag(~np.isnan(years), column, cure, most=1)
            return blanks(column, self._cells.index).to_numpy()
        datings = self._dates.get(column.name)
        dates = (
            self._written_dates(column, datings) if datings else self._cells[column.name].to_numpy()
        )
        never = (dates >= _NEVER) & (not column.required)
        if never.any():
            notice(f"{source_of(self._cells)}: in column {column.name}, 9999 is read as no date.")
            self._cells[column.name] = self._cells[column.name].mask(never)
        absurd = ((dates < _DATES[0]) | (dates > _DATES[1])) & ~never
        blank = self._setting(column, "codes: {THIS_DATE: null}")
        self._flag(absurd, column, f"is not a likely date. If it stands for none, set {blank}.")
        return np.where(absurd | never, np.datetime64("NaT"), dates)

    def _values(self, column: Column) -> pd.Series | np.ndarray:
        cells = self._cells[column.name]
        if column.kind == "text":
            plain = column.exact or not cells.notna().any()
            return cells if plain else _one_spelling(cells, column.name, source_of(self._cells))
        if column.kind == "choice":
            known = (*((choice, choice) for choice in column.choices), *column.synonyms)
            return _mapped(cells, {folded(written): meant for written, meant in known})
        if column.kind == "flag":
            return _mapped(cells, dict(_FLAGS)) if cells.dtype == "str" else cells
        return self._date_values(column) if column.kind == "date" else self._numbers(column)

    def _complaint(self, column: Column) -> str:
        if column.kind != "choice":
            return _COMPLAINTS.get(column.kind, "")
        codes = self._setting(column, f"codes: {{YOURS: {column.choices[0]}}}")
        return f"is not known. Use one of: {', '.join(column.choices)}; or set {codes}."

    def table(self) -> pd.DataFrame:
        """A cell that cannot be read is a blank here, and `problems` says why."""
        typed = {}
        for name, column in self._columns.items():
            values = pd.Series(self._values(column), self._cells.index)
            typed[name] = values.astype(_DTYPES.get(column.kind, float))
            self._flag(self._cells[name].notna() & values.isna(), column, self._complaint(column))
            if (told := self.told[name]).any():
                typed[name] = typed[name].mask(told)
        if len(set(self._percent.values())) > 1:
            decimals = ", ".join(name for name, percent in self._percent.items() if not percent)
            notice(f"{source_of(self._cells)}: some rates are in per cent, but not {decimals}.")
        table = pd.DataFrame(typed, self._cells.index, copy=False)
        table.attrs = self._cells.attrs
        return table
