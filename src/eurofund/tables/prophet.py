"""Scenario tables in the Prophet style: a row per scenario and series, and a column per year.

A series is named by `CLASS`, `MEASURE` and `OS_TERM`. Scenarios are numbered in a column such as
`SIMULATION`; without one, each series' rows are taken in the order of the file.
"""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from eurofund.errors import InputError, notice
from eurofund.tables.numerals import to_numbers
from eurofund.tables.problems import Problems, source_of
from eurofund.tables.storage import replacing

KEYS = ["CLASS", "MEASURE", "OS_TERM"]
_SCENARIO_HEADINGS = ("SIMULATION", "SCENARIO", "SIM", "TRIAL")
_REQUIRED = {
    "VALN;DEF": "deflator",
    "EQUITIES;RET_IDX": "equity",
    "REAL_ESTATE;RET_IDX": "property",
    "INFLN;INFLN_IDX": "inflation",
}
_OUR_OWN = {  # so that a table comes back as it left
    "CURRENCY;RET_IDX": "currency",
    "INFLN;EXPECTED_IDX": "expected_inflation",
    "VALN;BATCH": "batch",
}
_PRICE, _DIVIDEND = "ZCB;PRICE", "EQUITIES;RNY_PC"
_FROM_ANY_BASE = ("equity", "property", "inflation")
_FIRST_CALENDAR_YEAR = 1900


def _headings(raw: pd.DataFrame) -> list[str]:
    return [str(name).strip().upper() for name in raw.columns]


def is_prophet(raw: pd.DataFrame) -> bool:
    return set(KEYS) <= set(_headings(raw))


def _year_columns(raw: pd.DataFrame) -> list[str]:
    """In order. They count from 0, or are calendar years from the valuation's."""
    years = {int(float(name)): name for name in raw if re.fullmatch(r"\d+(\.0*)?", name)}
    problems = Problems(raw)
    for name in raw.columns[raw.columns.duplicated() & (raw.columns != "")]:
        problems.add(f"column {name!r} appears twice. Remove one.")
    first = min(years, default=0)
    first = first if first >= _FIRST_CALENDAR_YEAR else 0
    if missing := set(range(first, max([first + 1, *years]) + 1)) - set(years):
        problems.add(
            f"there is no column for year {min(missing)}. Give one for every year, from the "
            "valuation date's (headed 0, or with its calendar year) to the horizon."
        )
    problems.raise_any()
    return [years[year] for year in sorted(years)]


def _euro_rows(raw: pd.DataFrame) -> pd.DataFrame:
    if "ECONOMY" not in raw or raw["ECONOMY"].nunique() <= 1:
        return raw
    euro = raw["ECONOMY"].astype("str").str.strip().str.upper().isin(["EUR", "EURO"])
    if not euro.any():
        raise InputError(f"{source_of(raw)} has several economies. Name the euro's EUR.")
    notice(f"{source_of(raw)}: {(~euro).sum():,} rows of economies other than EUR are ignored.")
    return raw[euro]


def _our_names(raw: pd.DataFrame) -> pd.Series:
    """Each row's column in the long layout; blank for a series that is not used."""
    parts = [raw[name].astype("str").fillna("").str.strip().str.upper() for name in KEYS[:2]]
    series, term = parts[0] + ";" + parts[1], to_numbers(raw["OS_TERM"])
    names = series.map(_REQUIRED | _OUR_OWN | {_DIVIDEND: "dividend"}).astype(object)
    problems = Problems(raw)
    problems.flag((series == _PRICE) & term.isna(), "OS_TERM", "is no term. Give it in years.")
    prices = (series == _PRICE) & (term >= 1) & (term % 1 == 0)
    names[prices] = [f"zc_{years:.0f}" for years in term[prices]]
    for theirs, ours in (_REQUIRED | {f"{_PRICE};1": "zc_1"}).items():
        if not (names == ours).any():
            problems.add(f"there is no row {theirs}, which gives {ours}. Add one per scenario.")
    problems.raise_any()
    if unused := sorted(set(series[names.isna()])):
        notice(f"{source_of(raw)}: these series are ignored: {', '.join(unused)}.")
    return names


def _scenario_numbers(raw: pd.DataFrame, names: pd.Series) -> pd.Series:
    heading = next((name for name in _SCENARIO_HEADINGS if name in raw), None)
    problems = Problems(raw)
    if heading is None:
        numbers = names.groupby(names).cumcount() + 1
    else:
        numbers = to_numbers(raw[heading])
        problems.flag(numbers % 1 != 0, heading, "is no scenario number. Give a whole number.")
        twice = pd.DataFrame({"scenario": numbers, "name": names}).duplicated()
        problems.flag(twice, "CLASS", "repeats a series of its scenario. Remove one row.")
    problems.raise_any()
    for name, given in numbers.groupby(names):
        if missing := set(numbers) - set(given):
            series = ";".join(map(str, raw.loc[given.index[0], KEYS]))
            problems.add(f"scenario {min(missing):.0f} has no row {series} ({name}). Add it.")
    problems.raise_any()
    return numbers.astype(int)


def to_long(raw: pd.DataFrame) -> pd.DataFrame:
    """The layout of `inputs.scenarios`, indexed by the row of each scenario's deflator.

    Indices are divided by their first value. So is the dividend yield, which then multiplies
    the fund's own.
    """
    raw = _euro_rows(raw.set_axis(_headings(raw), axis=1))
    years, names = _year_columns(raw), _our_names(raw)
    raw, names = raw[names.notna()], names.dropna()
    numbers = _scenario_numbers(raw, names).to_numpy()
    values, problems = np.column_stack([to_numbers(raw[year]) for year in years]), Problems(raw)
    may_be_zero = names.isin(["dividend", "batch"]).to_numpy()[:, None]
    wrong = ~(np.isfinite(values) & ((values > 0) | (may_be_zero & (values == 0))))
    for at in np.flatnonzero(wrong.any(axis=0))[:3]:
        problems.flag(wrong[:, at], years[at], "is not a positive number. Correct it.")
    problems.raise_any()

    order = np.argsort(numbers, kind="stable")
    series = {name: values[order[names.to_numpy()[order] == name]] for name in names.unique()}
    if "dividend" in series and not series["dividend"][:, 0].all():
        notice(f"{source_of(raw)}: {_DIVIDEND} is 0 in the first year, so it is ignored.")
        del series["dividend"]
    for name in set(series) & {*_FROM_ANY_BASE, "dividend"}:
        series[name] = series[name] / series[name][:, :1]
    rows = order[names.to_numpy()[order] == "deflator"]
    keys = {
        "scenario": np.repeat(numbers[rows], len(years)),
        "year": np.tile(np.arange(len(years)), len(rows)),
    }
    long = pd.DataFrame(
        keys | {name: paths.ravel() for name, paths in series.items()},
        index=raw.index[rows].repeat(len(years)),
    )
    long.attrs = dict(raw.attrs)
    return long


def _par_rate(prices: dict[int, np.ndarray], term: int) -> np.ndarray:
    return (1 - prices[term]) / sum(prices[year] for year in range(1, term + 1))


def to_prophet(
    long: pd.DataFrame, dividend_yield: float = 0.03, rent_yield: float = 0.04
) -> pd.DataFrame:
    """From the long layout, which has no income yields: the two arguments give today's.

    Running yields are in per cent. Those of deposits and government bonds are risk-free rates.
    """
    long = long.dropna(axis=1, how="all").sort_values(["scenario", "year"])
    years = np.unique(long["year"])
    if len(long) != len(years) * long["scenario"].nunique():
        raise InputError(f"{source_of(long)}: scenarios differ in length. Give all the same years.")
    paths = {str(name): long[name].to_numpy(float).reshape(-1, len(years)) for name in long}
    terms = sorted(int(name[3:]) for name in paths if re.fullmatch(r"zc_\d+", name))
    prices, level = {term: paths[f"zc_{term}"] for term in terms}, np.ones_like(paths["year"])
    series = {(_PRICE, term): price for term, price in prices.items()}
    series |= {(k, 0): paths[ours] for k, ours in (_REQUIRED | _OUR_OWN).items() if ours in paths}
    yields = {
        "EQUITIES": dividend_yield * paths.get("dividend", level),
        "REAL_ESTATE": rent_yield * level,
        **dict.fromkeys(("BANK_DEPOSIT_RET", "OAT1"), _par_rate(prices, 1)),
    }
    if terms[:10] == list(range(1, 11)):
        yields |= dict.fromkeys(("TME", "OAT10"), _par_rate(prices, 10))
    series |= {(f"{name};RNY_PC", 0): 100 * rate for name, rate in yields.items()}

    keys = pd.DataFrame([(*name.split(";"), term) for name, term in series], columns=KEYS)
    scenarios = pd.DataFrame({_SCENARIO_HEADINGS[0]: long["scenario"].unique().astype(int)})
    values = np.stack(list(series.values()), axis=1).reshape(-1, len(years))
    by_year = pd.DataFrame(values, columns=[f"{year:.0f}" for year in years])
    return pd.concat([scenarios.merge(keys, how="cross"), by_year], axis=1)


def write_scenarios(long: pd.DataFrame, path: str | Path, layout: str, **yields: float) -> None:
    """As CSV, in the layout `long` or `prophet`. `yields` are those of `to_prophet`."""
    if layout not in ("long", "prophet"):
        raise InputError(f"There is no layout {layout!r}. Use long or prophet.")
    table = to_prophet(long, **yields) if layout == "prophet" else long.dropna(axis=1, how="all")
    with replacing(path) as partial:
        separator = ";" if layout == "prophet" else ","
        table.to_csv(partial, sep=separator, index=False, lineterminator="\n", float_format="%.12g")
