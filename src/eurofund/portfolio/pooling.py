"""From policies to lines and cells.

Mortality and maturity only scale a policy by a curve known in advance. So policies that share
`LINE_KEY` add up to one line with no error, as long as the line keeps its amounts by cell.
"""

import datetime as dt
from collections.abc import Sequence

import numpy as np
import pandas as pd

from eurofund.errors import InputError, notice
from eurofund.mortality.life_tables import LifeTables, annuity_factors
from eurofund.portfolio.book import AMOUNTS, FOR_LIFE, LINE_KEY, UNSTRESSED, Book, Cells
from eurofund.portfolio.policies import policy_terms
from eurofund.portfolio.products import checked_products, deducted_loadings, surrender_curves
from eurofund.tables.catalogue import schema_of
from eurofund.tables.problems import Problems, source_of
from eurofund.tables.reading import conform

_SEXES = np.array(["F", "M"])
_AGE_CODES = 512  # more than any age; with the table and the sex, it makes a life's code


def _life_codes(tables: np.ndarray, male: np.ndarray, ages: np.ndarray) -> np.ndarray:
    return (2 * tables + male) * _AGE_CODES + ages


def _halves(terms: pd.DataFrame, products: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """Each policy, shared between the whole ages on either side of its own."""
    age = terms["age"].to_numpy()
    younger = np.floor(age + 1e-9)
    fraction = np.where(age - younger > 1e-9, age - younger, 0.0)
    split = np.flatnonzero(fraction)
    policy = np.concatenate([np.arange(len(terms)), split])
    ages = np.concatenate([younger, younger[split] + 1]).astype(np.int64)
    row, male = terms["product_row"].to_numpy()[policy], (terms["sex"] == "M").to_numpy()[policy]
    savings, annuities = (
        _life_codes(pd.Index(names).get_indexer(products[table])[row], male, ages)
        for table in ("mortality_table", "annuity_table")
    )
    maturity = terms["maturity"].to_numpy()[policy]
    converts = (products["annuity_share"].to_numpy()[row] > 0) & (maturity < FOR_LIFE)
    return pd.DataFrame(
        {
            "policy": policy,
            "share": np.concatenate([1 - fraction, fraction[split]]),
            "life": np.where(terms["annuity"].to_numpy()[policy], annuities, savings),
            "maturity": maturity,
            "annuitant": np.where(converts, annuities, -1),
        }
    )


def _lives(codes: np.ndarray, tables: LifeTables, year: int) -> tuple[pd.DataFrame, np.ndarray]:
    kind, ages = np.divmod(codes, _AGE_CODES)
    lives = pd.DataFrame(
        {"table": np.array(tables.names)[kind // 2], "sex": _SEXES[kind % 2], "age": ages}
    )
    rates = [tables.death_rates(table, sex, age, year) for table, sex, age in lives.to_numpy()]
    return lives, np.array(rates)


def _check_covered(
    policies: pd.DataFrame, halves: pd.DataFrame, lives: pd.DataFrame, death_rates: np.ndarray
) -> None:
    """A policy's age in completed years must be in its table. The next age may be just past it."""
    outside = np.isnan(death_rates[:, 0])
    first = halves.iloc[: len(policies)]
    life = first["life"].to_numpy()
    annuitant = first["annuitant"].to_numpy()
    life = np.where((annuitant >= 0) & outside[annuitant], annuitant, life)
    problems = Problems(policies)
    dated = policies["birth_date"].notna().to_numpy()
    for (table, sex), rows in lives[outside].groupby(["table", "sex"]):
        cure = (
            f"gives an age that table {table} lacks for sex {sex}. Correct it, or extend the table."
        )
        wrong = np.isin(life, rows.index)
        problems.flag(wrong & dated, "birth_date", cure)
        problems.flag(wrong & ~dated, "age", cure)
    problems.raise_any()


def _report_annuity_reserves(
    policies: pd.DataFrame, terms: pd.DataFrame, halves: pd.DataFrame, death_rates: np.ndarray
) -> None:
    paid = halves[terms["annuity"].to_numpy()[halves["policy"]]]
    stated = policies["euro_reserve"][terms["annuity"]].sum()
    if not stated:
        return
    owners = terms.iloc[paid["policy"]]
    pairs, pair = np.unique([paid["life"], owners["guaranteed_rate"]], axis=1, return_inverse=True)
    factors = annuity_factors(death_rates[pairs[0].astype(int)], pairs[1])[pair, 0]
    computed = factors @ (paid["share"].to_numpy() * owners["annuity_amount"].to_numpy())
    if abs(computed - stated) > 1e-4 * stated:
        notice(
            f"{source_of(policies)}: annuities are reserved at {computed:,.0f} euros, from their "
            f"tables and technical rates, where the file states {stated:,.0f}."
        )


def _conversion_lines(
    terms: pd.DataFrame, halves: pd.DataFrame, products: pd.DataFrame, by: list[str]
) -> tuple[pd.DataFrame, np.ndarray]:
    """One empty annuity line per group and life that maturities convert to; each half's line."""
    converting = halves[halves["annuitant"] >= 0]
    owners = terms.iloc[converting["policy"]][["product", "product_row", *by]]
    owners = owners.assign(life=converting["annuitant"].to_numpy())
    target = owners.groupby(list(owners), dropna=False).ngroup().to_numpy()
    lines = owners.iloc[np.unique(target, return_index=True)[1]]
    rate = products["annuity_rate"].to_numpy()[lines["product_row"]]
    targets = np.full(len(halves), -1)
    targets[converting.index] = target
    lines = lines.assign(annuity=True, guaranteed_rate=rate, later_guaranteed_rate=rate)
    never = dict.fromkeys(("guarantee_years", "premium_years", "secured_by"), FOR_LIFE)
    return lines.assign(seniority=0, reacts=False, **never), targets


def _cells(terms: pd.DataFrame, halves: pd.DataFrame, annuitants: np.ndarray, first: int) -> Cells:
    """Add up the halves, then append an empty cell for each conversion line, from line `first`."""
    policy, share = halves["policy"].to_numpy(), halves["share"].to_numpy()
    lives = halves["life"].max() + 1
    code = (halves["line"] * lives + halves["life"]) * (FOR_LIFE + 1) + halves["maturity"]
    _, example, cell = np.unique(code.to_numpy(), return_index=True, return_inverse=True)

    def summed(values: pd.Series) -> np.ndarray:
        return np.bincount(cell, share * values.to_numpy()[policy], len(example) + len(annuitants))

    def extended(column: str, added: np.ndarray | int) -> np.ndarray:
        more = np.broadcast_to(added, len(annuitants))
        return np.concatenate([halves[column].to_numpy()[example], more]).astype(np.int64)

    return Cells(
        line=extended("line", first + np.arange(len(annuitants))),
        life=extended("life", annuitants),
        maturity=extended("maturity", FOR_LIFE),
        annuity_line=extended("annuity_line", -1),
        amounts=np.column_stack([summed(terms[name]) for name in AMOUNTS]),
    )


def build_book(
    policies: pd.DataFrame,
    products: pd.DataFrame,
    surrender_rates: pd.DataFrame,
    mortality_tables: pd.DataFrame,
    valuation_date: dt.date,
    *,
    pooled: bool = True,
    by: Sequence[str] = (),
) -> Book:
    """The book of these input tables: pooled exactly, or with one line per policy, in order.

    Lines also share the columns of `policies` named in `by`, so that results can be split by them.
    """
    by = [name for name in by if name not in LINE_KEY]
    if missing := [name for name in by if name not in policies]:
        raise InputError(f"{source_of(policies)} has no column {missing[0]} to group by. Add it.")
    labels = policies[by]
    further = [name for name in by if not schema_of("policies").column(name)]
    policies = conform(policies.drop(columns=further), schema_of("policies"))
    surrender_rates = conform(surrender_rates, schema_of("surrender_rates"))
    tables = LifeTables(conform(mortality_tables, schema_of("mortality_tables")))
    products = checked_products(
        conform(products, schema_of("products")), surrender_rates, tables.names
    )
    total, partial, last_seniority = surrender_curves(products, surrender_rates)
    terms = policy_terms(policies, products, last_seniority, valuation_date)
    if taken := [name for name in by if name in terms and name != "sex"]:
        raise InputError(f"Lines cannot be grouped by {taken[0]}. Group by a column of labels.")
    terms = terms.assign(**{name: labels[name] for name in by})

    halves = _halves(terms, products, tables.names)
    codes = np.union1d(halves["life"], halves["annuitant"][halves["annuitant"] >= 0])
    lives, death_rates = _lives(codes, tables, valuation_date.year)
    halves["life"] = np.searchsorted(codes, halves["life"])
    converts = halves["annuitant"] >= 0
    halves["annuitant"] = np.where(converts, np.searchsorted(codes, halves["annuitant"]), -1)
    _check_covered(policies, halves, lives, death_rates)
    death_rates = np.nan_to_num(death_rates, nan=1.0)
    _report_annuity_reserves(policies, terms, halves, death_rates)

    key = [*LINE_KEY, *by]
    line = terms.groupby(key, dropna=False).ngroup().to_numpy() if pooled else np.arange(len(terms))
    lines = terms.iloc[np.unique(line, return_index=True)[1]][[*key, "product_row"]]
    conversions, targets = _conversion_lines(terms, halves, products, by)
    halves["line"] = line[halves["policy"]]
    halves["annuity_line"] = np.where(targets >= 0, len(lines) + targets, -1)
    cells = _cells(terms, halves, conversions.pop("life").to_numpy(), len(lines))
    lines = pd.concat([lines, conversions], ignore_index=True)
    last_credited = np.maximum(
        products["last_credited_rate"].to_numpy()[lines["product_row"]],
        lines["guaranteed_rate"] - deducted_loadings(products, lines),
    )
    lines = lines.assign(last_credited_rate=last_credited, **UNSTRESSED)
    lines.attrs, products.attrs = {}, {}  # pandas copies them at each access
    return Book(products, lines, cells, lives, death_rates, total, partial)
