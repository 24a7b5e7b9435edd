"""How figures are written."""

from collections.abc import Callable
from typing import Any

Format = Callable[[Any], str]


def _fixed(value: float, decimals: int, sign: str = "") -> str:
    return f"{round(value, decimals) + 0.0:{sign},.{decimals}f}".replace("-", "−")


def number(decimals: int = 0, *, signed: bool = False) -> Format:
    return lambda value: _fixed(value, decimals, "+" * signed)


def percent(decimals: int = 2, *, signed: bool = False) -> Format:
    return lambda value: _fixed(100 * value, decimals, "+" * signed) + "%"


def euros(value: float) -> str:
    """To four or five digits, in euros, thousands or millions."""
    for unit, suffix in ((1e6, " m"), (1e3, " k")):
        if abs(value) >= unit:
            return f"€{_fixed(value / unit, 1 if abs(value) >= 100 * unit else 2)}{suffix}".replace(
                "€−", "−€"
            )
    return f"€{_fixed(value, 2)}".replace("€−", "−€")


def share_of(part: float, whole: float, decimals: int = 2) -> str:
    return percent(decimals)(part / whole) if whole else "n/a"


def plain(value: Any) -> str:
    """Floats to the euro if large, or else to four significant digits; all else as it is."""
    if isinstance(value, float):
        return _fixed(value, 0) if abs(value) >= 1000 else f"{value:.4g}".replace("-", "−")
    return str(value)
