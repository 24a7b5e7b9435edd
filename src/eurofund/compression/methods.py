"""From policies to a file of model points, by any of the methods."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from eurofund.compression.basis import LAYOUT, Basis
from eurofund.compression.calibrated import Calibrated
from eurofund.compression.distances import metric_of, nearest
from eurofund.compression.exits import exit_probabilities
from eurofund.compression.kmeans import KMeans
from eurofund.compression.nnls import Nnls
from eurofund.compression.portfolio import (
    Compressor,
    Points,
    Portfolio,
    build_portfolio,
    members_of,
)
from eurofund.errors import notice
from eurofund.parameters.compression import CompressionSettings, KMeansSettings
from eurofund.parameters.fund import FundSettings
from eurofund.parameters.valuation import Boundary
from eurofund.scenarios.table import ScenarioTable

RESERVES = ("euro_reserve", "unit_linked_reserve", "annuity_reserve")
_ROUNDING = 1e-9  # of the reserves


@dataclass(frozen=True, eq=False)
class ModelPoints:
    """`points` has the `policies` layout.

    `trace` has one row per policy: `policy_id`, `class`, first-level `line`, `point_id` and
    `weight`. A point's amounts are those of its policies times their weights. A policy of weight
    zero is listed with the point of its class whose exit probabilities are nearest.

    `classes` has one row per class: what defines it, its numbers of `policies`, `lines` and
    `points`, its three reserves, and for each the points' excess over it, as `*_gap`.
    """

    points: pd.DataFrame
    trace: pd.DataFrame
    classes: pd.DataFrame


def compressor(
    method: str, portfolio: Portfolio, settings: CompressionSettings, seed: int
) -> Compressor:
    portfolio.check_count(settings.count)
    if method == "kmeans":
        return KMeans(portfolio, settings.kmeans, seed)
    return Nnls(portfolio) if method == "nnls" else Calibrated(portfolio, seed)


def _reserves(table: pd.DataFrame, annuity_reserves: np.ndarray) -> pd.DataFrame:
    savings = table["euro_reserve"].where(table["annuity_amount"] == 0, 0.0)
    reserves = table[["class", "unit_linked_reserve"]].assign(
        euro_reserve=savings, annuity_reserve=annuity_reserves
    )
    return reserves.groupby("class")[list(RESERVES)].sum()


def class_table(portfolio: Portfolio, points: Points) -> pd.DataFrame:
    """`ModelPoints.classes`."""
    before = _reserves(portfolio.policies, portfolio.annuity_reserves)
    after = _reserves(points.table, portfolio.basis.annuity_reserves(points.table))
    tables = {"policies": portfolio.policies, "lines": portfolio.lines, "points": points.table}
    counts = {name: np.bincount(table["class"]) for name, table in tables.items()}
    parts = [portfolio.classes.assign(**counts), before, (after - before).add_suffix("_gap")]
    return pd.concat(parts, axis=1).rename_axis("class").reset_index()


def reserve_gap(classes: pd.DataFrame) -> float:
    """The sum of the absolute gaps in each reserve of each class, over all reserves."""
    gaps = classes[[f"{name}_gap" for name in RESERVES]].abs().to_numpy().sum()
    return float(gaps / (classes[list(RESERVES)].to_numpy().sum() or 1.0))


def _point_of_each_policy(portfolio: Portfolio, points: Points) -> np.ndarray:
    if (points.point >= 0).all():
        return points.point
    basis, metric = portfolio.basis, metric_of(KMeansSettings())
    exits = exit_probabilities(basis.rows(points.table), basis.central.horizon())
    of_line = np.zeros(len(portfolio.lines), dtype=int)
    for lines, own in zip(members_of(portfolio.lines), members_of(points.table), strict=True):
        of_line[lines] = own[nearest(portfolio.line_exits[lines], exits[own], metric)[0]]
    return np.where(points.point >= 0, points.point, of_line[portfolio.line])


def model_points(portfolio: Portfolio, points: Points, method: str) -> ModelPoints:
    names = pd.array([f"MP-{number + 1}" for number in range(len(points.table))], dtype="str")
    trace = portfolio.policies[["policy_id", "class"]].assign(
        line=portfolio.line,
        point_id=names.take(_point_of_each_policy(portfolio, points)),
        weight=points.weight,
    )
    classes = class_table(portfolio, points)
    if points.uneven:
        notice(
            f"compression.count leaves {points.uneven:,} classes with one policy each, whose "
            "amounts are set to the class's totals. Raise it for one weight per policy."
        )
    if (gap := reserve_gap(classes)) > _ROUNDING:
        total = classes[[f"{name}_gap" for name in RESERVES]].to_numpy().sum()
        notice(
            f"The {method} model points do not conserve reserves: they differ by {total:+,.0f} "
            f"euros in all, and by {1e4 * gap:.3g} per 10,000 when classes do not offset."
        )
    table = points.table[LAYOUT]
    table = table.assign(policy_id=names, issue_age=(table["age"] - table["seniority"]).clip(0))
    return ModelPoints(table, trace, classes)


def portfolio_of(
    policies: pd.DataFrame,
    products: pd.DataFrame,
    surrender_rates: pd.DataFrame,
    mortality_tables: pd.DataFrame,
    valuation_date: dt.date,
    scenarios: ScenarioTable,
    settings: CompressionSettings,
    fund_settings: FundSettings | None = None,
    boundary: Boundary = "solvency2",
    groups: Sequence[str] = (),
) -> Portfolio:
    """The classes and the first-level lines. The arguments are those of `compress`."""
    tables = (products, surrender_rates, mortality_tables)
    fund_settings = fund_settings or FundSettings()
    basis = Basis(*tables, valuation_date, scenarios.central(), fund_settings, boundary)
    return build_portfolio(policies, basis, settings, groups)


def compress(
    policies: pd.DataFrame,
    products: pd.DataFrame,
    surrender_rates: pd.DataFrame,
    mortality_tables: pd.DataFrame,
    valuation_date: dt.date,
    scenarios: ScenarioTable,
    settings: CompressionSettings | None = None,
    *,
    fund_settings: FundSettings | None = None,
    boundary: Boundary = "solvency2",
    groups: Sequence[str] = (),
    seed: int = 1,
) -> ModelPoints:
    """At most `settings.count` model points for these input tables, by `settings.method`.

    Of `scenarios`, only the central one and the horizon are read. `groups` names further columns
    that points must not mix, such as those of the SCR's homogeneous groups.
    """
    settings = settings or CompressionSettings()
    tables = (policies, products, surrender_rates, mortality_tables)
    portfolio = portfolio_of(
        *tables, valuation_date, scenarios, settings, fund_settings, boundary, groups
    )
    points = compressor(settings.method, portfolio, settings, seed).points(settings.count)
    return model_points(portfolio, points, settings.method)
