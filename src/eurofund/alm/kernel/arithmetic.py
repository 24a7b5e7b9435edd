"""Small formulas that several steps share."""

from eurofund.compiled import step

NEGLIGIBLE = 1e-9  # euros


@step
def ratio(part: float, whole: float, otherwise: float) -> float:
    """`part / whole`, or `otherwise` where there is no whole to speak of."""
    return part / whole if whole > NEGLIGIBLE else otherwise


@step
def clip(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)
