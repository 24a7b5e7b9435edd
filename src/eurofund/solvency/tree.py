"""The SCR as a table: each charge, and what its shock does to the balance sheet."""

from collections.abc import Iterator

import pandas as pd

from eurofund.solvency import law
from eurofund.solvency.assessment import Solvency
from eurofund.solvency.capital import LAPSES
from eurofund.solvency.revaluation import BASE, Revaluation
from eurofund.solvency.shocks import CURRENCY

_CHILDREN = {
    "bscr": law.MODULES,
    "market": law.MARKET_RISKS,
    "interest": ("interest_up", "interest_down"),
    "equity": ("equity_type1", "equity_type2"),
    "default": ("cash", "receivables"),
    "life": law.LIFE_RISKS,
    "lapse": LAPSES,
}


def charges_table(position: Solvency, found: Revaluation) -> pd.DataFrame:
    """Depth first: `charge`, its `parent`, `level`, `gross` and `net`.

    A leaf is a shock, with its change in `assets`, `guaranteed` and `discretionary` benefits.
    """
    charges, base = position.charges, found.values[BASE]
    currencies = tuple(name for name in found.values if name.startswith(CURRENCY))
    children = _CHILDREN | {"currency": currencies}

    def rows(name: str, parent: str, level: int) -> Iterator[dict]:
        shocked = base if name in children else found.values.get(name, base)
        change = {part: shocked[part][0] - base[part][0] for part in base}
        yield {
            "charge": name,
            "parent": parent,
            "level": level,
            "leaf": not children.get(name),
            "retained": parent not in ("interest", "lapse") or name == getattr(charges, parent),
            "gross": charges.gross[name],
            "net": charges.net[name],
            "assets": -charges.gross[name] if name == "receivables" else change["assets"],
            "guaranteed": change["best_estimate"] - change["discretionary"],
            "discretionary": change["discretionary"],
        }
        for child in children.get(name, ()):
            yield from rows(child, name, level + 1)

    return pd.DataFrame(rows("bscr", "", 0))
