"""The plan's solvency needs by both proxies, against nested simulation on the same paths.

The proxies have their default sizes. The reference values every date of every path under every
shock. It does so first on 128 scenarios, then on all 2,048 wherever a need could depend on it.
"""

import time

import numpy as np
import pandas as pd

from benchmarks.common import Measure, example, reference
from eurofund.market.risk_free import basic_curve
from eurofund.orsa.figures import WHOLE, without_subset_errors
from eurofund.orsa.plan.business import build_plan, every_point
from eurofund.orsa.plan.needs import CONSTRAINTS, slack, solvency_needs
from eurofund.orsa.plan.proxies import (
    METHODS,
    fit_proxy,
    fitting_points,
    real_world_factors,
    states_of,
)
from eurofund.parameters.plan import OrsaSettings
from eurofund.scenarios.real_world import RealWorldModel

PATHS, FIRST_PASS = 200, 128
MARGIN = 0.05  # of today's own funds: a position this close to deciding a need is valued in full
SETTINGS = OrsaSettings()
TERMS = (SETTINGS.confidence, SETTINGS.target_ratio)


def deciding(positions, own_funds):
    """Which positions could decide one of the needs, were they out by the margin."""
    needs = solvency_needs(positions, own_funds, *TERMS).set_index("constraint")
    close, margin = pd.Series(False, positions.index), MARGIN * own_funds
    for name, (on_ratio, on_paths) in CONSTRAINTS.items():
        for column, before in (("need", False), ("before_dividends", True)):
            above = slack(positions, SETTINGS.target_ratio * on_ratio, before)
            above -= own_funds - needs.loc[name, column]
            if on_paths:
                open_case = above.groupby(positions["path"]).transform("min") > -margin
            else:
                tail = (above < margin).groupby(positions["year"]).transform("mean")
                open_case = tail > 1 - SETTINGS.confidence
            close |= open_case & (above.abs() < margin)
    return close


def nested_reference(plan, factors, described, own_funds):
    """The positions, which of them were valued on the whole table, and the first pass."""
    points = described[["path", "year"]]
    anchor = pd.DataFrame({"path": 0, "year": 3, "subset": [WHOLE, 0], "scenarios": FIRST_PASS})
    anchor = plan.revalue(factors * 0, anchor).set_axis(anchor["subset"])
    figures = plan.revalue(factors, points.assign(subset=0, scenarios=FIRST_PASS))
    anchor = anchor.reindex(columns=figures.columns, fill_value=0.0)
    first = plan.positions(described, without_subset_errors(figures, points["path"] * 0, anchor))
    positions, whole = first.copy(), pd.Series(False, points.index)
    while (wanted := deciding(positions, own_funds) & ~whole).any():
        positions.loc[wanted] = plan.calculate(factors, points[wanted])
        whole |= wanted
    return positions, whole, first


def plan_of(inputs):
    model = RealWorldModel.estimate(inputs.tables["history"])
    market = (inputs.scenarios(2048), basic_curve(inputs.curves), model)
    return build_plan(inputs.fund(), *market, inputs.tables, inputs.date)


def measures_of(name, plan):
    own_funds, start = plan.opening()["own_funds"], time.process_time()
    design, points = fitting_points(plan, SETTINGS.proxies, seed=1)
    fitted = (plan.describe(design, points), plan.revalue(design, points))
    fitting = time.process_time() - start

    factors = real_world_factors(plan, PATHS, seed=1)
    described = plan.describe(factors, every_point(PATHS, plan.years))
    start = time.process_time()
    plan.revalue(factors, described[["path", "year"]].head(plan.years))
    in_full = (time.process_time() - start) * SETTINGS.paths
    yield Measure(f"{name}: nested run of all paths over the cost of both fits", in_full / fitting)

    nested, whole, first = nested_reference(plan, factors, described, own_funds)
    gaps = slack(first, SETTINGS.target_ratio) - slack(nested, SETTINGS.target_ratio)
    yield Measure(f"{name}: positions valued on the whole table", whole.sum(), f"of {len(whole)}")
    noise = 100 * np.sqrt((gaps[whole] ** 2).mean()) / own_funds
    yield Measure(f"{name}: first pass's error there", noise, "% of own funds")
    true = solvency_needs(nested, own_funds, *TERMS).set_index("constraint")
    for method in METHODS:
        positions = plan.positions(described, fit_proxy(method, *fitted)(states_of(described)))
        found = solvency_needs(positions, own_funds, *TERMS).set_index("constraint")
        errors = 100 * (found / true - 1)[["need", "before_dividends"]].abs().max(axis=1)
        for constraint, error in errors.items():
            label = f"{name}, {method}: {constraint} ({true['need'][constraint] / 1e6:.1f} m) error"
            yield Measure(label, error, "%", at_most=3)


def measures():
    for inputs in filter(None, (example(), reference())):
        yield from measures_of(inputs.name, plan_of(inputs))
