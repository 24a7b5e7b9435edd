"""Tables in which one market alone is random, to split a time value (Fluteau, section 3.1)."""

import dataclasses

import numpy as np

from eurofund.scenarios.table import ScenarioTable

RISK_FACTORS = ("rates", "equity", "property")


def only(table: ScenarioTable, factor: str) -> ScenarioTable:
    """The table with every other market earning the risk-free rate. It stays free of arbitrage."""
    calm = table.central().take(np.zeros(len(table), dtype=int))
    if factor == "rates":
        cash = 1 / table.deflator
        moving = {"deflator": table.deflator, "zc": table.zc, "equity": cash, "property": cash}
    else:
        moving = {factor: getattr(table, factor) * table.deflator / calm.deflator}
    return dataclasses.replace(calm, batch=table.batch, **moving)  # type: ignore[arg-type]
