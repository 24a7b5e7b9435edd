"""IFRS 17 groups: a portfolio and, if asked, a cohort."""

import datetime as dt
from collections.abc import Sequence

import numpy as np
import pandas as pd

from eurofund.alm.engine import Projection
from eurofund.portfolio.book import Book
from eurofund.portfolio.pooling import build_book
from eurofund.tables.catalogue import schema_of
from eurofund.tables.reading import conform
from eurofund.tables.text import spelt_as

GROUP = "ifrs17_group"  # the column of the lines that names it
_DAYS_IN_YEAR = 365.25


def group_names(portfolios: pd.Series, years: pd.Series, cohort_years: int | None) -> pd.Series:
    """Cohorts start in the years that are multiples of their length."""
    if cohort_years is None:
        return portfolios
    first = years.astype(int) // cohort_years * cohort_years
    names = portfolios + " " + first.astype("str")
    return names + "–" + (first + cohort_years - 1).astype("str") if cohort_years > 1 else names


def portfolios_of(products: pd.DataFrame) -> pd.Series:
    """By product."""
    named = products.get("portfolio", products["product"]).fillna(products["product"])
    return pd.Series(named.to_numpy(), products["product"].to_numpy(), dtype="str")


def grouped_book(
    policies: pd.DataFrame,
    products: pd.DataFrame,
    surrender_rates: pd.DataFrame,
    mortality_tables: pd.DataFrame,
    valuation_date: dt.date,
    *,
    cohort_years: int | None = None,
    by: Sequence[str] = (),
) -> Book:
    """As `build_book`, with one line per policy, which names its group."""
    schema = schema_of("policies")
    typed = conform(policies[[name for name in policies if schema.column(name)]], schema)
    elapsed = pd.to_timedelta(np.round(typed["seniority"] * _DAYS_IN_YEAR), unit="D")
    issued = typed["issue_date"].fillna(pd.Timestamp(valuation_date) - elapsed)
    known = portfolios_of(products)
    portfolios = spelt_as(typed["product"], known.index).map(known).fillna(typed["product"])
    names = group_names(portfolios, issued.dt.year, cohort_years)
    tables = (policies.assign(**{GROUP: names}), products, surrender_rates, mortality_tables)
    return build_book(*tables, valuation_date, pooled=False, by=[GROUP, *by])


def in_groups(run: Projection, values: np.ndarray) -> np.ndarray:
    """Add up the last axis, from the groups of a run split `by` `GROUP` to ours, sorted by name."""
    codes, names = pd.factorize(run.groups[GROUP], sort=True)
    return np.stack([values[..., codes == at].sum(axis=-1) for at in range(len(names))], axis=-1)
