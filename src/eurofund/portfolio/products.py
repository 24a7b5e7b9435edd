"""Products and their surrender tables."""

import numpy as np
import pandas as pd

from eurofund.tables.problems import Problems
from eurofund.tables.text import spelt_as


def checked_products(
    products: pd.DataFrame, surrender_rates: pd.DataFrame, life_tables: list[str]
) -> pd.DataFrame:
    """The products sorted by name, each with an `annuity_table`."""
    annuity_table = products["annuity_table"].fillna(products["mortality_table"])
    products = products.assign(
        surrender_table=spelt_as(products["surrender_table"], surrender_rates["table"]),
        mortality_table=spelt_as(products["mortality_table"], life_tables),
        annuity_table=spelt_as(annuity_table, life_tables),
    )
    problems = Problems(products)
    for column, source, known in (
        ("surrender_table", "surrender_rates", sorted(set(surrender_rates["table"]))),
        ("mortality_table", "mortality_tables", life_tables),
        ("annuity_table", "mortality_tables", life_tables),
    ):
        unknown = ~products[column].isin(known)
        if column == "annuity_table":
            unknown &= products[column] != products["mortality_table"]
        cure = (
            f"is not in {source}, which has {', '.join(known[:20])}. Add it there, or correct it."
        )
        problems.flag(unknown, column, cure)
    problems.raise_any()
    return products.sort_values("product").reset_index(drop=True)


def check_surrender_rates(surrender_rates: pd.DataFrame) -> None:
    problems = Problems(surrender_rates)
    seniorities = surrender_rates.groupby("table")["seniority"]
    first = surrender_rates["seniority"] == seniorities.transform("min")
    problems.flag(
        first & (surrender_rates["seniority"] > 0),
        "seniority",
        "is its table's first. Start at 0, as seniority counts completed years.",
    )
    problems.raise_any()


def surrender_curves(
    products: pd.DataFrame, surrender_rates: pd.DataFrame
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Total and partial rates by [product, seniority], and each product's last seniority.

    From its last seniority on, neither a product's rates nor its penalty change.
    """
    check_surrender_rates(surrender_rates)
    every = np.arange(surrender_rates["seniority"].max() + 1)
    tables = {
        name: rows.set_index("seniority")[["total", "partial"]].reindex(every).ffill().to_numpy()
        for name, rows in surrender_rates.groupby("table")
    }
    rates = np.stack([tables[name] for name in products["surrender_table"]])
    changes = (rates != rates[:, -1:]).any(axis=2)
    last = (changes * (every + 1)).max(axis=1)
    penalty_years = products["penalty_years"].where(products["surrender_penalty"] > 0, 0)
    return rates[:, :, 0], rates[:, :, 1], np.maximum(last, penalty_years.to_numpy()).astype(int)


def deducted_loadings(products: pd.DataFrame, lines: pd.DataFrame) -> np.ndarray:
    """What comes off each line's guaranteed rate. An annuity's technical rate is always net."""
    gross = (products["guarantee_basis"] == "gross").to_numpy()
    loadings = products["reserve_loading"].to_numpy() * gross
    return loadings[lines["product_row"].to_numpy()] * ~lines["annuity"].to_numpy()
