"""What a table must look like. Parsing, checks and the manual all derive from a `Schema`."""

import re
from dataclasses import dataclass, replace
from typing import Literal

import pandas as pd

Kind = Literal["text", "choice", "flag", "integer", "number", "rate", "date", "term"]
NUMERIC_KINDS = ("integer", "number", "rate", "term")
LARGEST_AMOUNT = 1e14


@dataclass(frozen=True)
class Column:
    """A `rate` is a decimal, and a `term` is years, which may be written `10Y` or `6M`."""

    name: str
    kind: Kind
    description: str
    required: bool = False  # present, with no blank cell
    default: float | str | bool | None = None  # for an absent column or a blank cell
    low: float = -LARGEST_AMOUNT
    high: float = LARGEST_AMOUNT
    choices: tuple[str, ...] = ()
    synonyms: tuple[tuple[str, str], ...] = ()  # (as written, in lower case; the choice meant)
    exact: bool = False  # of a text: an identifier, in which letter case matters
    cure: str = ""  # for a value out of range


@dataclass(frozen=True)
class Schema:
    name: str
    description: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()  # no two rows share these values
    one_of: tuple[tuple[str, ...], ...] = ()  # each row fills at least one column of each set
    others: Column | None = None  # the model of further columns, whose names match its name
    may_be_empty: bool = False

    def column(self, name: str) -> Column | None:
        return next((each for each in self.columns if each.name == name), None)

    def describing(self, name: str) -> Column | None:
        """One of `columns`, or a further one on the model of `others`."""
        further = self.others and re.fullmatch(self.others.name, name)
        return self.column(name) or (
            replace(self.others, name=name) if self.others and further else None
        )


def numeric_schema(name: str, table: pd.DataFrame) -> Schema:
    """For a table of results: every number is there, and finite."""
    numbers = [str(column) for column in table if table[column].dtype.kind in "fi"]
    columns = (Column(each, "number", "", required=True, low=-1e30, high=1e30) for each in numbers)
    return Schema(name, "", tuple(columns), may_be_empty=True)
