"""The Risk Adjustment at each group's inception, and the contractual service margin that follows.

As in Nexialog (2021), section 5.6, a linear Gaussian process learns from the run-off how the Risk
Adjustment goes with the estimate, the number of policies, the year and the group. Amounts are
taken relative to each group's own, so that the largest group does not decide for the others.
"""

import datetime as dt

import numpy as np
import pandas as pd
from scipy.special import ndtri

from eurofund.errors import notice
from eurofund.ifrs17.groups import group_names, portfolios_of
from eurofund.tables.problems import Problems, source_of
from eurofund.tables.text import spelt_as

_FITTED_YEARS = 20
_TEST_YEARS = 5  # left out, then extrapolated back, to measure the method's error
_WIDEST_INTERVAL = 0.5  # of the figure, with no notice
_AMOUNTS = ["count", "premium", "estimate"]
COLUMNS = [
    *("group", "year", *_AMOUNTS, "risk_adjustment", "risk_adjustment_ci95"),
    *("service_margin", "loss_component", "back_test_error"),
]


def checked_inception(
    table: pd.DataFrame, products: pd.DataFrame, year: int, example_policies: bool
) -> pd.DataFrame:
    """The rows to use, in the `year` of the valuation. The example's never meet real policies."""
    made_up = table["made_up"].astype(bool)
    if made_up.any() and not example_policies:
        notice(
            f"{source_of(table)}: its made-up rows are left out, as the policies are not the "
            "example's. Give your own table as inputs.inception, or set that to null."
        )
        table = table[~made_up]
    known = sorted(set(portfolios_of(products)))
    table = table.assign(portfolio=spelt_as(table["portfolio"], known))
    problems = Problems(table)
    problems.flag(
        ~table["portfolio"].isin(known),
        "portfolio",
        f"is not one of the portfolios, which are {', '.join(known[:20])}. Correct it.",
    )
    problems.flag(table["year"] > year, "year", "is after the valuation date. Remove the row.")
    problems.raise_any()
    return table


def _by_group(table: pd.DataFrame, cohort_years: int | None) -> pd.DataFrame:
    """A group of several years of issue starts in their mean, weighted by premiums."""
    weight = table["premium"] + 1e-9
    rows = table[_AMOUNTS].assign(weight=weight, dated=weight * table["year"])
    sums = rows.groupby(group_names(table["portfolio"], table["year"], cohort_years)).sum()
    return sums.assign(year=sums["dated"] / sums["weight"]).rename_axis("group").reset_index()


def _extrapolated(known: pd.DataFrame, wanted: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """The Risk Adjustment in the rows `wanted`, and its standard deviation."""
    from sklearn.linear_model import BayesianRidge  # slow to import

    amounts = ["risk_adjustment", "current_estimate", "policies"]
    signs = np.where(known.groupby("group")["risk_adjustment"].sum() < 0, -1.0, 1.0)
    scales = known[amounts].abs().groupby(known["group"]).max().replace(0.0, 1.0)
    scales["risk_adjustment"] *= signs

    def relative(rows: pd.DataFrame, names: list[str]) -> np.ndarray:
        return rows[names].to_numpy() / scales.loc[rows["group"], names].to_numpy()

    def features(rows: pd.DataFrame) -> np.ndarray:
        groups = np.equal.outer(rows["group"].to_numpy(), scales.index.to_numpy())
        return np.column_stack([relative(rows, amounts[1:]), rows["year"] / _FITTED_YEARS, groups])

    model = BayesianRidge().fit(features(known), relative(known, amounts[:1])[:, 0])
    mean, deviation = model.predict(features(wanted), return_std=True)
    scale = scales.loc[wanted["group"], "risk_adjustment"].to_numpy()
    return mean * scale, deviation * np.abs(scale)


def at_inception(
    table: pd.DataFrame | None,
    run_off: pd.DataFrame,
    date: dt.date,
    cohort_years: int | None = None,
) -> pd.DataFrame:
    """One row of `COLUMNS` per group of the `inception` input. `run_off` starts at `date`."""
    nothing = pd.DataFrame({name: [] for name in COLUMNS}).astype({"group": "str"})
    if table is None or table.empty:
        return nothing
    groups = _by_group(table, cohort_years)
    running = groups["group"].isin(run_off["group"])
    lacking = sorted(set(run_off["group"]) - set(groups["group"]))
    for names, fault in ((list(groups["group"][~running]), "policy"), (lacking, "row")):
        if names:
            notice(
                f"inception: {len(names)} groups, such as {names[0]}, have no {fault}, and so no "
                "figures at inception."
            )
    groups = groups[running].reset_index(drop=True)
    if groups.empty:
        return nothing
    now = date.year + date.timetuple().tm_yday / 366
    alive = run_off["policies"] >= 1e-3 * run_off.groupby("group")["policies"].transform("first")
    known = run_off[(run_off["year"] <= _FITTED_YEARS) & alive]
    wanted = groups.assign(
        year=np.minimum(groups["year"] + 0.5 - now, 0.0),  # written at mid-year
        current_estimate=groups["estimate"],
        policies=groups["count"],
    )
    mean, deviation = _extrapolated(known, wanted)
    widths = ndtri(0.975) * deviation
    if len(doubtful := groups["group"][widths > _WIDEST_INTERVAL * mean]):
        notice(
            f"inception: the extrapolated Risk Adjustment of {len(doubtful)} groups, such as "
            f"{doubtful.iloc[0]}, is negative, and so taken as zero, or is very uncertain."
        )
    margin = groups["premium"] - groups["estimate"] - np.maximum(mean, 0.0)
    return groups.assign(
        risk_adjustment=np.maximum(mean, 0.0),
        risk_adjustment_ci95=widths,
        service_margin=np.maximum(margin, 0.0),
        loss_component=np.maximum(-margin, 0.0),
        back_test_error=groups["group"].map(_back_test(known)),
    )[COLUMNS]


def _back_test(known: pd.DataFrame) -> pd.Series:
    """By group: the error on today's figure, from the run-off that starts some years later."""
    last = known.groupby("group")["year"].transform("max")
    later = known[known["year"] >= np.minimum(_TEST_YEARS, np.ceil(last / 2))]
    today = known[known["year"] == 0]
    errors = _extrapolated(later, today)[0] - today["risk_adjustment"].to_numpy()
    return pd.Series(errors, today["group"].to_numpy())
