"""`eurofund check`: one input, with every check that needs no other table."""

import contextlib
import datetime as dt
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from eurofund.errors import InputError
from eurofund.parameters import load_parameters
from eurofund.parameters.inputs import InputSettings
from eurofund.parameters.section import validated
from eurofund.tables.catalogue import schema_of
from eurofund.tables.reading import examine, sources_of
from eurofund.tables.text import as_csv

_BY_ROW = ("policies", "assets")  # a faulty row does not make the others' checks fail


def _column_option(option: str) -> tuple[str, Any]:
    theirs, equals, ours = option.partition("=")
    with contextlib.suppress(yaml.YAMLError, ValueError):
        if equals:
            return theirs, yaml.safe_load(ours)
    raise InputError(
        f"--column {option!r} cannot be read. Write it as 'DATE_NAI=birth_date' or as "
        "'SEXE={name: sex, codes: {1: M, 2: F}}'."
    )


def _check_meaning(name: str, table: pd.DataFrame, date: dt.date | None) -> None:
    """Imports are late, since each brings in numba or SciPy."""
    if name == "policies":
        from eurofund.portfolio.policies import check_policies

        check_policies(table, date)
    elif name == "assets":
        from eurofund.portfolio.assets import build_assets

        known = table.dropna(subset=["asset_id", "class", "market_value", "book_value"])
        # Without a valuation date, no bond counts as matured.
        first = table["maturity_date"].min()
        before = dt.date(2000, 1, 1) if pd.isna(first) else first.date() - dt.timedelta(days=1)
        build_assets(known, date or before)
    elif name == "balance_sheet":
        from eurofund.portfolio.balance_sheet import build_balance_sheet

        latest = table["year"].max()
        build_balance_sheet(
            table, date or dt.date(2000 if pd.isna(latest) else int(latest), 12, 31)
        )
    elif name == "surrender_rates":
        from eurofund.portfolio.products import check_surrender_rates

        check_surrender_rates(table)
    elif name == "mortality_tables":
        from eurofund.mortality.life_tables import LifeTables

        LifeTables(table)


def _place(problem: str) -> str:
    return problem.partition(": ")[0]


def check_input(
    files: list[Path],
    table: str,
    *,
    params: Path | None = None,
    columns: list[str] | None = None,
    formats: dict[str, str | None] | None = None,
    date: dt.date | None = None,
) -> pd.DataFrame:
    """The clean table. `columns`, `formats` and `date` come on top of those in `params`."""
    inputs = InputSettings()
    if params:
        parameters = load_parameters(params)
        inputs, date = parameters.inputs, date or parameters.valuation_date
    settings = inputs.model_dump(include={"columns", "formats"}, exclude_defaults=True)
    options = {
        "columns": dict(map(_column_option, columns or ())),
        "formats": {key: value for key, value in (formats or {}).items() if value is not None},
    }
    for section, given in options.items():
        by_name = settings.setdefault(section, {})
        for name in {table, *(file.name for file in files)} & {table, *by_name}:
            by_name[name] = by_name.get(name, {}) | given
    inputs = validated(InputSettings, settings, "The options")
    clean, problems = examine(sources_of(files, table, inputs.columns, inputs.formats, date))
    if len(clean) and (table in _BY_ROW or not problems):
        try:
            _check_meaning(table, clean, date)
        except InputError as error:
            told = set(map(_place, problems))
            problems += [each for each in error.problems if _place(each) not in told]
    if problems:
        raise InputError(problems)
    return clean


def clean_csv(clean: pd.DataFrame, table: str) -> str:
    """Defaults are filled in, and blank columns left out."""
    whole = {each.name: "Int64" for each in schema_of(table).columns if each.kind == "integer"}
    clean = clean.astype(whole)
    return as_csv(clean.dropna(axis=1, how="all") if len(clean) else clean)
