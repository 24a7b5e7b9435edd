"""Multi-year least-squares Monte Carlo and curve fitting (Vedani 2016, sections 1.2.2, 1.2.3).

Both regress on the projected fund's own state, over all the years at once. The first values many
points on few scenarios, and the second few points on many.
"""

from collections.abc import Mapping
from typing import get_args

import numpy as np
import pandas as pd

from eurofund.orsa.figures import WHOLE, subset_count, without_subset_errors
from eurofund.orsa.plan.business import STATE, Plan
from eurofund.orsa.solvency_proxy import SolvencyProxy, standardised
from eurofund.parameters.plan import Method, PlanProxies
from eurofund.seeds import stream

METHODS: tuple[Method, ...] = get_args(Method)
_WIDENING = 1.3  # of the factors at the fitting points, so that the tails are well covered
_CHECKED_RANKS = (0.02, 0.6)  # the lowest and the highest, as shares of the paths
_DEGREES = {"lsmc": 3, "curve_fitting": 2}


def fitting_points(plan: Plan, sizes: PlanProxies, seed: int) -> tuple[np.ndarray, pd.DataFrame]:
    """Factors and points. Each point has its own path, and subsets of scenarios are dealt evenly.

    The anchor is the central path half-way through the plan: it is valued on every subset.
    """
    factors, parts = [plan.model.draw(1, plan.years) * 0], []
    middle = {"path": 0, "year": (plan.years + 1) // 2, "anchor": True}
    parts.append(pd.DataFrame([middle | {"method": "", "subset": WHOLE, "scenarios": 1}]))
    for method in METHODS:
        count, size = getattr(sizes, f"{method}_points"), getattr(sizes, f"{method}_scenarios")
        name, subsets = f"orsa {method}", min(subset_count(plan.scenarios, size), count)
        random, first = stream(seed, f"{name} points"), sum(map(len, factors))
        drawn = plan.model.draw(count, plan.years, seed=seed, name=name, sampling="sobol")
        factors.append(_WIDENING * drawn)
        points = {
            "path": first + np.arange(count),
            "year": 1 + random.permutation(count) % plan.years,
            "subset": random.permutation(count) % subsets,
            "anchor": False,
        }
        for rows in (points, middle | {"subset": np.arange(subsets)}):
            parts.append(pd.DataFrame(rows).assign(method=method, scenarios=size))
    return np.concatenate(factors), pd.concat(parts, ignore_index=True)


def real_world_factors(plan: Plan, count: int, seed: int) -> np.ndarray:
    """Of the plan's own paths, which no proxy is fitted on."""
    return plan.model.draw(count, plan.years, seed=seed, name="orsa paths", sampling="sobol")


def states_of(described: pd.DataFrame) -> np.ndarray:
    return described.filter(like=STATE).to_numpy()


def fit_proxy(method: Method, described: pd.DataFrame, figures: pd.DataFrame) -> SolvencyProxy:
    """From `fitting_points`, once described and revalued."""
    own = described["method"] == method
    anchor = described[described["anchor"] & (own | (described["subset"] == WHOLE))]
    points = described[own & ~described["anchor"]]
    by_subset = figures.loc[anchor.index].set_axis(anchor["subset"])
    values = without_subset_errors(
        figures.loc[points.index], points["subset"].to_numpy(), by_subset
    )
    # Far from the centre, a polynomial errs most and paths are rarest: such points count less.
    states = states_of(points)
    centre, scale = standardised(states)
    weights = np.maximum((((states - centre) / scale) ** 2).mean(axis=1), 1.0) ** -2
    return SolvencyProxy.fit(states, values, _DEGREES[method], weights)


def fit_sizes(
    plan: Plan, proxies: Mapping[Method, SolvencyProxy], points: pd.DataFrame
) -> pd.DataFrame:
    """By `method`: its `points`, their `scenarios` each, and the `terms` that it kept."""
    rows = []
    for method, proxy in proxies.items():
        own = points[(points["method"] == method) & ~points["anchor"]]
        size = len(plan.scenarios) // subset_count(plan.scenarios, own["scenarios"].max())
        rows.append((method, len(own), size, len(proxy.polynomial.powers)))
    return pd.DataFrame(rows, columns=["method", "points", "scenarios", "terms"])


def proxied_positions(
    plan: Plan, proxies: Mapping[Method, SolvencyProxy], described: pd.DataFrame
) -> pd.DataFrame:
    """The positions by each `method`."""
    parts = (
        plan.positions(described, proxy(states_of(described))).assign(method=method)
        for method, proxy in proxies.items()
    )
    return pd.concat(parts, ignore_index=True)


def checked_positions(
    plan: Plan, factors: np.ndarray, positions: pd.DataFrame, count: int
) -> pd.DataFrame:
    """`count` paths a year by full calculation, beside each method's figures, named `proxy_`.

    The paths are taken at set ranks of the ratio, most of them in the low tail.
    """
    ratios = positions.groupby(["year", "path"], as_index=False)["ratio"].mean()
    chosen = []
    for _, rows in ratios.sort_values(["year", "ratio", "path"]).groupby("year"):
        ranks = np.geomspace(*_CHECKED_RANKS, count) * len(rows)
        chosen.append(rows.iloc[np.unique(ranks.astype(int))])
    full = plan.calculate(factors, pd.concat(chosen)[["path", "year"]])
    figures = ["own_funds", "scr", "ratio"]
    proxied = positions.set_index(["method", "path", "year"])[figures].add_prefix("proxy_")
    return full[["path", "year", *figures]].merge(proxied.reset_index())
