"""The example's made-up groups at their inception, worked back from the policies still in force."""

import datetime as dt

import numpy as np
import pandas as pd

from eurofund.example.savers import ANNUITY_FACTOR

_EXITS = 0.035  # of the policies, each year
_GROWTH = 0.01  # of a policy's savings, each year: interest less partial surrenders
# The estimate, per euro of premium. High guarantees made the oldest product onerous.
_ESTIMATES = {"HERITAGE": 1.01, "LIVRET": 0.97, "AVENIR": 0.985, "RETRAITE": 0.9}
_USUAL_ESTIMATE = 0.95


def groups(policies: pd.DataFrame, date: dt.date) -> pd.DataFrame:
    savings = policies["euro_reserve"] + policies["unit_linked_reserve"]
    rows = pd.DataFrame(
        {
            "portfolio": policies["product"],
            "year": policies["issue_date"].dt.year,
            "count": 1.0,
            "premium": savings + ANNUITY_FACTOR * policies["annuity_amount"],
        }
    )
    sums = rows.groupby(["portfolio", "year"], as_index=False).sum()
    elapsed = date.year + 0.5 - sums["year"]
    premium = sums["premium"] * np.exp((_EXITS - _GROWTH) * elapsed)
    return sums.assign(
        count=np.round(sums["count"] * np.exp(_EXITS * elapsed)).astype(int),
        premium=premium.round(),
        estimate=(premium * sums["portfolio"].map(_ESTIMATES).fillna(_USUAL_ESTIMATE)).round(),
        made_up=True,
    )
