"""Where the input tables are, and how to read them."""

import codecs
from pathlib import PurePath
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, field_validator

from eurofund.parameters.section import Section

Unit = Literal["decimal", "percent", "bp", "euros", "thousands", "millions", "months", "years"]
# YAML turns 1, true and 2025-12-31 into other types; in a file they are text.
Code = Annotated[str, BeforeValidator(lambda v: v if isinstance(v, dict | list | None) else str(v))]
Files = str | Annotated[list[str], Field(min_length=1)]


class FileFormat(Section):
    """What a file does not say of itself. Left out, each is found from the file's contents."""

    dates: Literal["day_first", "month_first"] | None = Field(
        None, description="How to read 01/02/2025."
    )
    decimal: Literal["comma", "point"] | None = Field(
        None, description="The decimal mark, which decides 1,234 and 1.234."
    )
    rates: Literal["decimal", "percent"] | None = Field(
        None, description="Whether 3% is written 0.03 or 3, where a rate has no % sign."
    )
    encoding: str | None = Field(None, description="Of a text file, such as cp1252 or cp850.")
    separator: str | None = Field(
        None,
        pattern=r"^[\t -!#-~]$",
        description="The character between a text file's cells, or `tab`.",
    )
    sheet: Code | None = Field(None, description="The sheet to read in a workbook.")

    @field_validator("separator", mode="before")
    @classmethod
    def _tab_by_name(cls, separator: Any) -> Any:
        return "\t" if separator in ("tab", r"\t") else separator

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            return name and b"    ".decode(name, "replace") and codecs.lookup(name).name
        except LookupError:
            raise ValueError("unknown encoding: use a name such as utf-8 or cp1252") from None


class ColumnMap(Section):
    """How one of a file's columns becomes one of ours."""

    name: str | None = Field(None, description="Our name for it, if it has another.")
    codes: dict[Code, Code | None] = Field(
        {},
        description="Your codes and what they mean, as in `{'1': M, '2': F}`; `null` is a blank.",
    )
    unit: Unit | None = Field(
        None, description="Of its numbers. For a date, `years` or `months` after `valuation_date`."
    )
    value: Code | None = Field(None, description="Fills its blanks, or a column that is absent.")
    prefix: Code | None = Field(
        None, description="Put before each value, to tell two files' keys apart."
    )
    keep: list[Code] | None = Field(
        None, min_length=1, description="Only rows with these codes are read; a notice counts them."
    )
    last_year: int | None = Field(
        None, ge=1999, le=2200, description="Two-digit years fall in the century that ends then."
    )


ColumnMaps = dict[Code, str | ColumnMap | None]


class InputSettings(Section):
    curve: str = Field("data/inputs/curve.csv", description="The risk-free curve.")
    swaptions: str = Field("data/inputs/swaptions.csv", description="Swaption volatilities.")
    equity_options: str = Field(
        "data/inputs/equity_options.csv", description="Equity implied volatilities."
    )
    history: str = Field("data/inputs/history.csv", description="Past values of market indices.")
    policies: Files = Field("data/inputs/policies.csv", description="The policies in force.")
    products: str = Field("data/inputs/products.csv", description="Each product's terms and costs.")
    assets: Files = Field("data/inputs/assets.csv", description="The general fund's holdings.")
    balance_sheet: str = Field(
        "data/inputs/balance_sheet.csv", description="Reserves and other accounting items."
    )
    surrender_rates: Files = Field(
        "data/inputs/surrender_rates.csv", description="Structural surrenders by seniority."
    )
    mortality_tables: Files = Field("data/inputs/mortality_tables.csv", description="Life tables.")
    mortality_history: Files | None = Field(
        "data/inputs/mortality_history.csv", description="Past deaths and exposures."
    )
    scenarios: str | None = Field(
        None, description="A ready-made scenario table, which replaces the generator."
    )
    inception: str | None = Field(None, description="IFRS 17 groups at their inception.")
    training_results: str | None = Field(
        None, description="Another model's results on `scenarios`, to fit proxies to."
    )
    monitoring: str | None = Field(None, description="Market indices since the closing.")
    columns: dict[str, ColumnMaps] = Field(
        {},
        description="Your column names by table or file name, as in "
        "`policies: {DATE_NAI: birth_date}`. In place of our name, `null` ignores the column, "
        "and a mapping takes the keys below.",
    )
    formats: dict[str, FileFormat] = Field(
        {}, description="By table or file name, as in `policies: {dates: day_first}`."
    )

    def files(self) -> dict[str, list[str]]:
        """By table. A table that is left out has none."""
        tables = (name for name in type(self).model_fields if name not in ("columns", "formats"))
        return {name: as_list(getattr(self, name)) for name in tables}


def as_list(files: Any) -> list[str]:
    if isinstance(files, str | PurePath):
        return [str(files)]
    return [str(file) for file in files or ()]
