"""One row for several: amounts add up, and the rest is averaged (Kouyaté, 2022, 4.3.1)."""

import numpy as np
import pandas as pd

from eurofund.portfolio.book import AMOUNTS


def sizes_of(table: pd.DataFrame) -> np.ndarray:
    """A row's weight in a mean: its reserves. Annuities only meet annuities, and go by amount."""
    savings = table["euro_reserve"] + table["unit_linked_reserve"]
    return np.where(table["annuity_amount"] > 0, table["annuity_amount"], savings)


def shares_in(labels: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Each row's share of its label's weight; equal shares where that weight is zero."""
    weights = np.where(np.bincount(labels, weights)[labels] > 0, weights, 1.0)
    return weights / np.bincount(labels, weights)[labels]


def bounds_of(labels: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each label's least and greatest value; NaN where it has none."""
    low, high = np.full((2, labels.max() + 1), np.nan)
    np.fmin.at(low, labels, values)
    np.fmax.at(high, labels, values)
    return low, high


def _mean(labels: np.ndarray, values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Of the values that are not NaN. Equal values give that very value, with no rounding."""
    given = ~np.isnan(values)
    shares = shares_in(2 * labels + given, weights) * given
    mean = np.bincount(labels, shares * np.nan_to_num(values))
    return np.clip(mean, *bounds_of(labels, values))


def _mean_date(
    labels: np.ndarray, dates: pd.Series, weights: np.ndarray, least: float
) -> np.ndarray:
    """No date, unless the rows that have one hold at least the share `least` of the weight."""
    days = dates.to_numpy("datetime64[D]")
    mean = _mean(labels, np.where(np.isnat(days), np.nan, days.astype(float)), weights)
    dated = np.bincount(labels, shares_in(labels, weights) * ~np.isnat(days)) >= least
    return np.where(dated, mean.round(), np.nan).astype("timedelta64[D]") + np.datetime64(0, "D")


def merged(table: pd.DataFrame, labels: np.ndarray) -> pd.DataFrame:
    """One row per label, from 0. The table gives `age` and `seniority`.

    The sex is that of most of the reserves, and a text is that of the largest row.
    """
    sizes = sizes_of(table)
    largest = np.lexsort((-sizes, labels))
    largest = largest[np.searchsorted(labels[largest], np.arange(labels.max() + 1))]
    steps = table["guarantee_end_date"].notna()
    later = table["later_guaranteed_rate"].where(steps, table["guaranteed_rate"])
    means = {name: table[name] for name in ("age", "seniority", "guaranteed_rate")}
    columns = {name: _mean(labels, values.to_numpy(), sizes) for name, values in means.items()}
    columns |= {name: np.bincount(labels, table[name]) for name in AMOUNTS}
    premiums = (table["annual_premium"] + table["free_premium"]).to_numpy()
    for name, weights, least in (
        ("maturity_date", sizes, 0.5),
        ("premium_end_date", premiums, 0.5),
        ("guarantee_end_date", sizes, 0.0),
    ):
        columns[name] = _mean_date(labels, table[name], weights, least).astype(table[name].dtype)
    columns["later_guaranteed_rate"] = np.where(
        np.isnat(columns["guarantee_end_date"]),
        table["later_guaranteed_rate"].to_numpy()[largest],
        _mean(labels, later.to_numpy(), sizes),
    )
    men = np.bincount(labels, shares_in(labels, sizes) * (table["sex"] == "M").to_numpy())
    rows = table.iloc[largest].reset_index(drop=True)
    undated = {name: rows[name].mask(rows[name].notna()) for name in ("birth_date", "issue_date")}
    return rows.assign(**columns, **undated, sex=np.where(men > 0.5, "M", "F"))
