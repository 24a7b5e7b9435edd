"""What the plan's positions say, given the insurer's risk appetite."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from eurofund.errors import notice
from eurofund.orsa.figures import relative_errors
from eurofund.orsa.plan.needs import fans, shortfalls, solvency_needs, stress_need
from eurofund.orsa.plan.stresses import CENTRAL
from eurofund.parameters.plan import OrsaSettings

TOLERANCE = 0.03  # of a proxy's root mean square error, as a share of today's amount


@dataclass(frozen=True)
class Outlook:
    tables: dict[str, pd.DataFrame]  # `needs`, `fans`, `shortfalls` and `errors`
    metrics: dict[str, float | None]


def _errors(checks: pd.DataFrame, opening: dict[str, float]) -> pd.DataFrame:
    """By `method` and `figure`: the `bias`, the `rmse` and the `worst` error."""
    errors = relative_errors(checks, opening).assign(method=checks["method"])
    by_figure = errors.melt("method", var_name="figure").groupby(["method", "figure"], sort=False)
    return by_figure["value"].agg(
        bias="mean",
        rmse=lambda gaps: np.sqrt((gaps**2).mean()),
        worst=lambda gaps: gaps.abs().max(),
    )


def _needs(
    positions: pd.DataFrame, stresses: pd.DataFrame, own_funds: float, settings: OrsaSettings
) -> pd.DataFrame:
    terms = (own_funds, settings.confidence, settings.target_ratio)
    parts = [
        solvency_needs(rows, *terms).assign(method=method)
        for method, rows in positions.groupby("method", sort=False)
    ]
    if len(stressed := stresses[stresses["path"] != CENTRAL]):
        need = stress_need(stressed, own_funds, settings.target_ratio)
        exact = dict.fromkeys(("low", "high"), need["need"])
        parts.append(pd.DataFrame([{"constraint": "SC5", "method": "full", **need, **exact}]))
    return pd.concat(parts, ignore_index=True)


def outlook(
    positions: pd.DataFrame,
    checks: pd.DataFrame,
    stresses: pd.DataFrame,
    opening: dict[str, float],
    settings: OrsaSettings,
) -> Outlook:
    """From `proxied_positions`, `checked_positions`, `stressed_positions` and `Plan.opening`."""
    chosen = positions[positions["method"] == settings.method]
    needs = _needs(positions, stresses, opening["own_funds"], settings)
    below = shortfalls(chosen, (settings.target_ratio, *settings.thresholds))
    errors = _errors(checks, opening)
    rmse = errors.loc[settings.method, "rmse"]
    if (worse := max(rmse["own_funds"], rmse["scr"])) > TOLERANCE:
        notice(
            f"The {settings.method} proxy is {worse:.1%} off the full calculation. Raise "
            f"orsa.proxies.{settings.method}_points or orsa.proxies.{settings.method}_scenarios."
        )

    headline = needs[needs["method"].isin([settings.method, "full"])]
    metrics: dict[str, float | None] = {"own_funds": opening["own_funds"]}
    for column, suffix in (("need", ""), ("before_dividends", "_before_dividends")):
        found = dict(zip(headline["constraint"], headline[column], strict=True))
        metrics |= {f"need_sc{n}{suffix}": found.get(f"SC{n}") for n in range(1, 6)}
    metrics |= {
        "final_median_ratio": chosen["ratio"][chosen["year"] == settings.years].median(),
        "probability_below_target": below["by"][below["threshold"] == settings.target_ratio].max(),
        "own_funds_error": rmse["own_funds"],
        "scr_error": rmse["scr"],
    }
    tables = {"needs": needs, "fans": fans(chosen, opening), "shortfalls": below}
    return Outlook(tables | {"errors": errors.reset_index()}, metrics)
