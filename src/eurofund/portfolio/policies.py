"""Each policy's terms in years from the valuation date, checked against the other tables."""

import datetime as dt

import numpy as np
import pandas as pd

from eurofund.dates import years_from
from eurofund.portfolio.book import AMOUNTS, FOR_LIFE
from eurofund.tables.problems import Problems
from eurofund.tables.text import spelt_as


def _years_since(policies: pd.DataFrame, date: dt.date, dated: str, counted: str) -> np.ndarray:
    """From the column of dates or, where it is blank, from the column of years."""
    years = -years_from(date, policies[dated])
    return np.where(np.isnan(years), policies[counted], years)


def _whole_years_to(dates: pd.Series, date: dt.date, least: int) -> np.ndarray:
    """To the nearest year end of the projection."""
    years = np.maximum(np.floor(years_from(date, dates) + 0.5), least)
    return np.nan_to_num(years, nan=FOR_LIFE).astype(np.int64)


def harmonised(policies: pd.DataFrame, products: pd.DataFrame) -> pd.DataFrame:
    """With products spelt as in their table, and a birth date or an age from each `issue_age`."""
    policies = policies.assign(product=spelt_as(policies["product"], products["product"]))
    lacking = policies["birth_date"].isna() & policies["age"].isna()
    if not lacking.any():
        return policies
    at_issue = policies["issue_age"].where(lacking)
    born = policies["issue_date"] - pd.to_timedelta((at_issue * 365.25).round(), unit="D")
    return policies.assign(
        birth_date=policies["birth_date"].fillna(born.astype("datetime64[ms]")),
        age=policies["age"].fillna((at_issue + policies["seniority"]).where(born.isna())),
    )


def check_policies(
    policies: pd.DataFrame, date: dt.date | None, products: pd.DataFrame | None = None
) -> None:
    """Each row on its own, and against the valuation date and the products, where given."""
    problems, today = Problems(policies), pd.Timestamp(date)  # no date is after or before NaT
    if products is not None:
        known = ", ".join(products["product"].head(20))
        problems.flag(
            ~policies["product"].isin(products["product"]),
            "product",
            f"is not in the products table, which has {known}. Add it there, or correct it.",
        )
    for name in ("birth_date", "issue_date"):
        cure = f"is after the valuation date, {date}. Correct one or the other."
        problems.flag(policies[name] > today, name, cure)
    problems.flag(
        policies["maturity_date"] <= today,
        "maturity_date",
        "has passed. Remove the policy if it was paid, or clear the date if it runs on.",
    )
    savings = ["unit_linked_reserve", "annual_premium", "free_premium", "single_premium"]
    annuity = policies["annuity_amount"] > 0
    problems.flag(
        annuity & (policies[savings] > 0).any(axis=1),
        "annuity_amount",
        "stands beside units or premiums. Put the annuity and the savings on two rows.",
    )
    problems.flag(
        annuity & policies["maturity_date"].notna(),
        "maturity_date",
        "is on an annuity, and only life annuities are modelled. Clear the date.",
    )
    problems.flag(
        annuity & policies["guarantee_end_date"].notna(),
        "guarantee_end_date",
        "is on an annuity, whose technical rate holds for life. Clear the date.",
    )
    problems.raise_any()


def policy_terms(
    policies: pd.DataFrame, products: pd.DataFrame, last_seniority: np.ndarray, date: dt.date
) -> pd.DataFrame:
    """Per policy: `LINE_KEY`, `AMOUNTS`, `age`, `sex`, `maturity` and `product_row`.

    `last_seniority` is, by product, the seniority from which nothing changes any more.
    """
    policies = harmonised(policies, products)
    check_policies(policies, date, products)
    row = pd.Index(products["product"]).get_indexer(policies["product"])

    def of_product(name: str) -> np.ndarray:
        return products[name].to_numpy()[row]

    amounts = {name: policies[name].to_numpy(float) for name in AMOUNTS}
    annuity = amounts["annuity_amount"] > 0
    # An annuity's reserve follows from its amount, its table and its technical rate.
    amounts["euro_reserve"] = np.where(annuity, 0.0, amounts["euro_reserve"])
    recurring = amounts["annual_premium"] + amounts["free_premium"] > 0
    paying = recurring | (amounts["single_premium"] > 0)
    maturity = _whole_years_to(policies["maturity_date"], date, least=1)
    secured = (of_product("securing_years") > 0) & (maturity < FOR_LIFE)
    guarantee_years = _whole_years_to(policies["guarantee_end_date"], date, least=0)
    first, later = policies["guaranteed_rate"], policies["later_guaranteed_rate"]
    first = np.where(guarantee_years == 0, later, first)
    steps = (first != later) & (guarantee_years < FOR_LIFE)
    seniority = np.floor(_years_since(policies, date, "issue_date", "seniority") + 1e-9)
    will_hold_euros = (
        secured
        | (of_product("switch_to_euro") > 0)
        | (paying & (of_product("premium_euro_share") > 0))
    )
    premium_years = _whole_years_to(policies["premium_end_date"], date, least=0)
    terms = pd.DataFrame(
        {
            "product": policies["product"],
            "annuity": annuity,
            "guaranteed_rate": first + 0.0,  # no negative zero
            "guarantee_years": np.where(steps, guarantee_years, FOR_LIFE),
            "later_guaranteed_rate": np.where(steps, later, first) + 0.0,
            "seniority": np.where(annuity, 0, np.minimum(seniority, last_seniority[row])).astype(
                int
            ),
            "reacts": ~annuity & ((amounts["euro_reserve"] > 0) | will_hold_euros),
            "premium_years": np.where(recurring, premium_years, FOR_LIFE),
            "secured_by": np.where(secured, maturity, FOR_LIFE),
            **amounts,
            "age": _years_since(policies, date, "birth_date", "age"),
            "sex": policies["sex"],
            "maturity": maturity,
            "product_row": row,
        }
    )
    terms.attrs = policies.attrs
    return terms
