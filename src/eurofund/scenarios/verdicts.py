"""One statistical test of a scenario table."""

from dataclasses import dataclass

import numpy as np

from eurofund.scenarios.estimates import standard_error

ROUNDING = 1e-4  # relative: a table may have been stored with few decimals


@dataclass(frozen=True)
class Trial:
    kind: str
    subject: str
    year: int  # 0 for a test over all years
    observed: float
    expected: float
    standard_error: float
    allowance: float  # a gap that is not noise, and is accepted


def prudent_error(values: np.ndarray, batch: np.ndarray) -> float:
    """Of the mean: the larger of plain sampling's and the batches', which are few."""
    return max(values.std() / np.sqrt(len(values)), float(standard_error(values, batch)))
