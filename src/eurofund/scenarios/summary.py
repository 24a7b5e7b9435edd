"""A scenario table in a few curves."""

from typing import Any

import numpy as np
import pandas as pd

from eurofund.scenarios.correlations import shock_products
from eurofund.scenarios.table import ScenarioTable

LEVELS = (0.05, 0.25, 0.5, 0.75, 0.95)


def by_year(values: np.ndarray, first_year: int = 0) -> pd.DataFrame:
    """`year`, `mean` and the quantiles `q05` to `q95` of values by [scenario, year]."""
    columns = {f"q{round(100 * level):02}": np.quantile(values, level, axis=0) for level in LEVELS}
    years = first_year + np.arange(values.shape[1])
    return pd.DataFrame({"year": years, "mean": values.mean(axis=0)} | columns)


def quantiles(table: ScenarioTable) -> pd.DataFrame:
    """`by_year` for each main `series`."""
    series = {
        "1-year rate": table.rate(1),
        "10-year rate": table.rate(10),
        "equity": table.equity,
        "property": table.property,
        "inflation": table.inflation,
    }
    return pd.concat([by_year(values).assign(series=name) for name, values in series.items()])


def description(table: ScenarioTable) -> dict[str, Any]:
    """Its size, and the correlations of its yearly surprises."""
    return {
        "count": len(table),
        "horizon": table.horizon(),
        "longest_rate": table.longest_rate(),
        "batches": len(np.unique(table.batch)),
        "correlations": {pair: float(each.mean()) for pair, each in shock_products(table).items()},
    }
