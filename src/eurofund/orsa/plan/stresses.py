"""The central path and the named stress scenarios, by full calculation."""

import dataclasses
from collections.abc import Mapping

import numpy as np
import pandas as pd

from eurofund.errors import InputError, notice
from eurofund.orsa.figures import Formula
from eurofund.orsa.plan.business import Plan, every_point
from eurofund.parameters.plan import Moves
from eurofund.scenarios.real_world import FACTORS

CENTRAL = 0  # the path with no stress
_LEAST_VOLATILITY = 1e-6  # so that a stress can move a market that is otherwise still


def stressed_positions(plan: Plan, stresses: Mapping[str, Mapping[int, Moves]]) -> pd.DataFrame:
    """Positions with the `name` of their path. The first, `CENTRAL`, has every factor at zero.

    A move in rates or spreads then fades as the real-world model makes it; one in prices lasts.
    """
    volatilities = np.maximum(plan.model.volatilities, _LEAST_VOLATILITY)
    plan = dataclasses.replace(
        plan, model=dataclasses.replace(plan.model, volatilities=volatilities)
    )
    factors = np.zeros((1 + len(stresses), plan.years, len(FACTORS)))
    for path, (name, by_year) in enumerate(stresses.items(), start=1):
        for year, moves in by_year.items():
            if year > plan.years:
                notice(f"orsa.stresses.{name}: year {year} is after the plan, and is left out.")
                continue
            try:
                factors[path, year - 1] = plan.model.factors_for(**moves.model_dump())
            except InputError as error:
                raise InputError(f"orsa.stresses.{name}, year {year}: {error}") from error
    positions = plan.calculate(factors, every_point(len(factors), plan.years))
    return positions.assign(name=np.array(["Central", *stresses], dtype=object)[positions["path"]])


def under_opening_rules(plan: Plan) -> dict[str, float] | None:
    """The central position at the first date with other rules, had they not changed; if any."""
    changed = [year for year in range(1, plan.years + 1) if plan.regime(year) != plan.regime(0)]
    if not changed:
        return None
    kept = plan.formula.solvency.model_copy(update={"regime": plan.regime(0)})
    plan = dataclasses.replace(plan, formula=Formula(kept, plan.formula.valuation))
    point = pd.DataFrame({"path": [CENTRAL], "year": changed[:1]})
    position = plan.calculate(np.zeros((1, plan.years, len(FACTORS))), point)
    return {name: position[name].item() for name in ("year", "own_funds", "scr", "ratio")}
