"""Every shortcut, measured against the full run on the same outer scenarios."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from eurofund.errors import notice
from eurofund.orsa.nested.capital import ValueAtRisk, inner_noise
from eurofund.orsa.nested.metamodel import metamodel
from eurofund.orsa.nested.one_year import OneYear
from eurofund.orsa.nested.orderings import (
    SHOCKED_VALUATIONS,
    Sensitivities,
    adversities,
    pure_factors,
    ranks,
)
from eurofund.orsa.nested.proxies import METHODS, fit_proxy
from eurofund.orsa.nested.search import compare_searches
from eurofund.orsa.regression import errors
from eurofund.parameters.orsa import NestedSettings
from eurofund.scenarios.real_world import FACTORS

TABLES = (
    *("scenarios", "sensitivities", "inner_sizes"),
    *("orderings", "searches", "proxies", "terms"),
)


@dataclass(frozen=True)
class Study:
    metrics: dict[str, Any]  # the keys of `nested.json`
    tables: dict[str, pd.DataFrame]  # by the names in `TABLES`


def _markets(year: OneYear, factors: np.ndarray) -> dict[str, np.ndarray]:
    """Each scenario's year in the market's own terms."""
    parts = []
    for chunk in np.array_split(factors, len(factors) // 4096 + 1):
        paths = year.paths(chunk)
        indices = (paths.equity - 1, paths.property - 1, paths.rate(1), paths.rate(10))
        spreads = (paths.government_spread, paths.corporate_spread)
        parts.append([np.asarray(series)[:, 1] for series in (*indices, *spreads)])
    names = ("equity_return", "property_return", "rate_1y", "rate_10y")
    changes = ("government_spread_change", "corporate_spread_change")
    return dict(zip((*names, *changes), np.hstack(parts), strict=True))


def _compare_proxies(
    year: OneYear,
    points: pd.DataFrame,
    full: pd.DataFrame,
    risk: ValueAtRisk,
    settings: NestedSettings,
) -> tuple[pd.DataFrame, pd.DataFrame, dict[str, np.ndarray]]:
    """A row for each method and design; their terms; their values, under `method_design`."""
    factors, values = full[list(FACTORS)].to_numpy(), full["net_asset_value"].to_numpy()
    worst = np.argsort(values, kind="stable")[: 2 * risk.tail_size(len(values))]
    rows, terms, predicted = [], [], {}
    for method in METHODS:
        for design, chosen in points.groupby("design", sort=False):
            fitted = fit_proxy(year, method, chosen, factors, settings.degree)
            corrected = metamodel(
                fitted.values, values.__getitem__, risk, settings.validation_points
            )
            rows.append(
                {
                    "method": method,
                    "design": design,
                    "points": int((chosen["kind"] == METHODS[method]).sum()),
                    "paths": fitted.paths,
                    "terms": len(fitted.terms),
                    "scr": risk.scr(fitted.values),
                    **errors(fitted.values, values),
                    "tail_rmse": errors(fitted.values[worst], values[worst])["rmse"],
                    "corrected_scr": corrected.corrected_scr,
                    "scr_metamodel": corrected.scr,
                    "validation_points": corrected.valuations,
                    "normality": corrected.normality,
                }
            )
            terms.append(fitted.terms.assign(method=method, design=str(design)))
            predicted[f"{method}_{design}"] = fitted.values
    return pd.DataFrame(rows), pd.concat(terms, ignore_index=True), predicted


def _orderings(
    ranked: dict[str, np.ndarray], true: np.ndarray, tail: int, inner: int, proxy_paths: int
) -> pd.DataFrame:
    """`needed` is the last rank that holds a scenario of the tail; `paths` the ordering's cost."""
    shocked = SHOCKED_VALUATIONS * inner
    paths = {
        "standard_norm": 0,
        "sensitivity_norm": shocked,
        "asymmetric_norm": shocked,
        "forward_value": len(true),
        "corrected_forward": len(true) + shocked,
        "proxy": proxy_paths,
    }
    return pd.DataFrame(
        [(name, int(each[true <= tail].max()), paths[name]) for name, each in ranked.items()],
        columns=["ordering", "needed", "paths"],
    )


def compare(
    year: OneYear, full: pd.DataFrame, points: pd.DataFrame, settings: NestedSettings, seed: int
) -> Study:
    """From `year.values` of the outer scenarios, and from `fitting_points`."""
    today = year.today()
    risk = ValueAtRisk(today["net_asset_value"].item(), year.discount, settings.confidence)
    factors, values = full[list(FACTORS)].to_numpy(), full["net_asset_value"].to_numpy()
    tail, (low, high) = risk.tail_size(len(values)), risk.interval(values)
    if high is None:
        notice(
            f"nested.outer: {len(values):,} scenarios are too few to put an upper bound on the "
            "SCR. Raise it."
        )
    noise = inner_noise(risk, today, full)
    proxies, terms, predicted = _compare_proxies(year, points, full, risk, settings)
    chosen = proxies[proxies["design"] == settings.design].set_index("method").to_dict("index")

    shocks = Sensitivities.of(year, settings.confidence)
    scores = adversities(
        pure_factors(year.model, factors), shocks, full["forward_value"].to_numpy()
    ) | {"proxy": -predicted[f"lsmc_{settings.design}"]}
    batch = settings.batch or tail
    searches = compare_searches(
        scores,
        values,
        risk,
        batches=sorted({batch, tail, 2 * tail, 4 * tail}),
        temperature=shocks.deviation(),
        trials=settings.trials,
        seed=seed,
    )
    by_search = searches.set_index(["method", "batch", "ordering"]).to_dict("index")
    accelerated = by_search["accelerator", batch, settings.ordering]
    true, ranked = ranks(-values), {name: ranks(each) for name, each in scores.items()}

    metrics = {
        "net_asset_value": risk.today,
        "scr_nested": risk.scr(values),
        "scr_nested_low": low,
        "scr_nested_high": high,
        "inner_ci95": noise.ci95,
        "inner_bias": noise.bias,
        "outer": len(values),
        "inner": len(year.inner),
        "scr_accelerated": accelerated["scr"],
        "valuations_accelerated": accelerated["valuations"],
        **{f"scr_{method}": chosen[method]["scr"] for method in METHODS},
        "scr_metamodel": chosen["lsmc"]["scr_metamodel"],
    }
    scenarios = full.assign(
        loss=risk.today - risk.discount * values,
        rank=true,
        **_markets(year, factors),
        **{f"rank_{name}": each for name, each in ranked.items()},
        **predicted,
    )
    scenarios.insert(0, "scenario", np.arange(1, len(full) + 1))
    orderings = _orderings(ranked, true, tail, len(year.inner), chosen["lsmc"]["paths"])
    tables = (scenarios, shocks.to_frame(), noise.by_size, orderings, searches, proxies, terms)
    return Study(metrics, dict(zip(TABLES, tables, strict=True)))
