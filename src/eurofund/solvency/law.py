"""The standard formula's figures. Articles are those of Regulation (EU) 2015/35.

The interest-rate shocks are in `market.rate_shocks`.
"""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Rules:
    """What differs between the regimes, besides the curves."""

    widest_symmetric_adjustment: float  # Art. 172(4)
    rate_spread_correlation: float  # where rates fall; Art. 164(3)
    cost_of_capital: float  # Art. 39
    yearly_decay: float  # of the risk margin's SCRs, down to `LEAST_DECAY`; Art. 37(1)


RULES = {
    2016: Rules(0.10, 0.5, 0.06, 1.0),
    2027: Rules(0.13, 0.25, 0.0475, 0.96),  # as amended by Regulation (EU) 2026/269
}
LEAST_DECAY = 0.5

# Art. 169 and 171a: the fall, and the share of the symmetric adjustment that is added to it.
EQUITY_FALLS = {
    "equity": (0.39, 1.0),
    "equity_type2": (0.49, 1.0),
    "infrastructure": (0.30, 0.77),
    "infrastructure_corporate": (0.36, 0.92),
    "strategic_equity": (0.22, 0.0),
    "long_term_equity": (0.22, 0.0),
}
PROPERTY_FALL = 0.25  # Art. 174
CURRENCY_FALL = 0.25  # Art. 188
TYPE_CORRELATION = 0.75  # of the two types of equity, and of counterparty; Art. 168(4), 189(1)

UNRATED = 7  # in tables by credit quality step, after steps 0 to 6
# Art. 176, by [band of five years of duration, step]: the loss at the band's start; its slope.
SPREAD_STARTS = np.array(
    [
        [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0],
        [4.5, 5.5, 7.0, 12.5, 22.5, 37.5, 37.5, 15.0],
        [7.0, 8.5, 10.5, 20.0, 35.0, 58.5, 58.5, 23.5],
        [9.5, 11.0, 13.0, 25.0, 44.0, 61.0, 61.0, 29.5],
        [12.0, 13.5, 15.5, 30.0, 46.6, 63.5, 63.5, 35.5],
    ]
) * (1 / 100)
SPREAD_SLOPES = np.array(
    [
        [0.9, 1.1, 1.4, 2.5, 4.5, 7.5, 7.5, 3.0],
        [0.5, 0.6, 0.7, 1.5, 2.5, 4.2, 4.2, 1.7],
        [0.5, 0.5, 0.5, 1.0, 1.8, 0.5, 0.5, 1.2],
        [0.5, 0.5, 0.5, 1.0, 0.5, 0.5, 0.5, 1.2],
        [0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5],
    ]
) * (1 / 100)
COVERED_SLOPES = np.array([0.007, 0.009])  # steps 0 and 1, to five years; Art. 180(1)
COVERED_LATER_SLOPE = 0.005

# Art. 185 to 187, by step: the threshold, as a share of the assets, and the risk factor.
CONCENTRATION_THRESHOLDS = np.array([0.03, 0.03, 0.03, 0.015, 0.015, 0.015, 0.015])
CONCENTRATION_FACTORS = np.array([0.12, 0.12, 0.21, 0.27, 0.73, 0.73, 0.73])
BUILDING_CONCENTRATION = (0.10, 0.12)
COVERED_CONCENTRATION = (0.15, 0.12)
UNRATED_CONCENTRATION_STEP = 5  # Art. 182

# Art. 199, by step; an unrated bank is taken to meet its own capital rules.
DEFAULT_PROBABILITIES = np.array([0.002, 0.01, 0.05, 0.24, 1.2, 4.2, 4.2, 0.5]) / 100
RECEIVABLES_FALL = 0.15  # Art. 202

MORTALITY_RISE = 1.15  # Art. 137
LONGEVITY_FALL = 0.80  # Art. 138
EXPENSE_RISE, EXPENSE_INFLATION = 1.10, 0.01  # Art. 140
LAPSE_RISE, LAPSE_FALL, LARGEST_LAPSE_FALL, MASS_LAPSE = 1.5, 0.5, 0.20, 0.40  # Art. 142
CATASTROPHE_DEATHS = 0.0015  # Art. 143

LIFE_RISKS = ("mortality", "longevity", "expense", "lapse", "catastrophe")
LIFE_CORRELATIONS = np.array(  # Art. 136(3), without disability and revision
    [
        [1.0, -0.25, 0.25, 0.0, 0.25],
        [-0.25, 1.0, 0.25, 0.25, 0.0],
        [0.25, 0.25, 1.0, 0.5, 0.25],
        [0.0, 0.25, 0.5, 1.0, 0.25],
        [0.25, 0.0, 0.25, 0.25, 1.0],
    ]
)
MODULES = ("market", "default", "life")
MODULE_CORRELATIONS = 0.25 + 0.75 * np.eye(3)  # Directive 2009/138/EC, Annex IV
MARKET_RISKS = ("interest", "equity", "property", "spread", "concentration", "currency")


def market_correlations(rates_rise: bool, rules: Rules) -> np.ndarray:
    """Art. 164(3), in the order of `MARKET_RISKS`."""
    a, b = (0.0, 0.0) if rates_rise else (0.5, rules.rate_spread_correlation)
    return np.array(
        [
            [1.0, a, a, b, 0.0, 0.25],
            [a, 1.0, 0.75, 0.75, 0.0, 0.25],
            [a, 0.75, 1.0, 0.5, 0.0, 0.25],
            [b, 0.75, 0.5, 1.0, 0.0, 0.25],
            [0.0, 0.0, 0.0, 0.0, 1.0, 0.0],
            [0.25, 0.25, 0.25, 0.25, 0.0, 1.0],
        ]
    )
