"""What the page calls things, and what its sections share."""

import pandas as pd

from eurofund.orsa.nested.capital import ValueAtRisk
from eurofund.reports.results import Results

NAMES = {
    "standard_norm": "Standard norm",
    "sensitivity_norm": "Sensitivity norm",
    "asymmetric_norm": "Asymmetric norm",
    "forward_value": "Forward value",
    "corrected_forward": "Corrected forward value",
    "proxy": "Least-squares proxy",
    "lsmc": "Least-squares Monte Carlo",
    "curve_fitting": "Curve fitting",
    "replicating": "Replicating portfolio",
    "real_world": "Real-world",
    "sobol": "Sobol",
    "extreme": "Extreme",
    "plain": "Plain",
    "antithetic": "Antithetic",
}


def named(table: pd.DataFrame, *columns: str) -> pd.DataFrame:
    return table.assign(**{column: table[column].map(NAMES) for column in columns})


def tail_size(results: Results) -> int:
    risk = ValueAtRisk(0.0, 1.0, results.parameters.nested.confidence)
    return risk.tail_size(results.read("metrics/nested")["outer"])


def over_scr(results: Results, amounts: pd.Series) -> pd.Series:
    """As shares of the full run's SCR; blank where there is none."""
    return amounts / (abs(results.read("metrics/nested")["scr_nested"]) or float("nan"))


def gaps(results: Results, figures: pd.Series) -> pd.Series:
    return over_scr(results, figures - results.read("metrics/nested")["scr_nested"])
