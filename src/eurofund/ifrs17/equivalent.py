"""One financial scenario to stand for them all, chosen in the three ways of Nexialog (2021)."""

from typing import NamedTuple

import numpy as np

from eurofund.alm.engine import project
from eurofund.alm.fund import Fund
from eurofund.scenarios.table import ScenarioTable

_BATCH = 256  # scenarios whose yearly accounts are held at once


class EquivalentScenario(NamedTuple):
    table: ScenarioTable
    number: int  # from 1; 0 for the central scenario
    flows: np.ndarray  # [year]: deflated


def _deflated_flows(fund: Fund, table: ScenarioTable) -> np.ndarray:
    """[scenario, year]"""
    parts = []
    for first in range(0, len(table), _BATCH):
        trail = project(fund, table.take(slice(first, first + _BATCH)), detail="paths").trail
        assert trail is not None
        parts.append(trail.flows["value_best_estimate"].sum(axis=2))
    return np.concatenate(parts)


def equivalent_scenarios(
    fund: Fund, scenarios: ScenarioTable, estimate: float
) -> tuple[dict[str, EquivalentScenario], np.ndarray]:
    """By way; and the mean deflated flows.

    The `mean` scenario is the central one: each price is its mean, weighted by the deflators.
    """
    flows, central = _deflated_flows(fund, scenarios), scenarios.central()
    distances = {
        "closest_value": np.abs(flows.sum(axis=1) - estimate),
        "closest_flows": np.abs(flows - flows.mean(axis=0)).sum(axis=1),
    }
    nearest = {way: int(np.argmin(distance)) for way, distance in distances.items()}
    chosen = {
        way: EquivalentScenario(scenarios.take([at]), at + 1, flows[at])
        for way, at in nearest.items()
    }
    chosen["mean"] = EquivalentScenario(central, 0, _deflated_flows(fund, central)[0])
    return chosen, flows.mean(axis=0)
