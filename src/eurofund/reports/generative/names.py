"""How the page calls the models and the cases."""

import pandas as pd

FAMILY_NAMES = {"cvae": "CVAE", "wgan": "WGAN", "regression": "Regression"}
_NAMES = {
    "family": FAMILY_NAMES,
    "source": FAMILY_NAMES | {"engine": "Engine"},
    "case": {
        "central": "Central",
        "interest_up": "Rates up",
        "interest_down": "Rates down",
        "equity_type1": "Equity down",
        "property": "Property down",
    },
    "set": {"hold_out": "Known", "test": "Later"},
    "account": {"book_yield": "Book yield", "flexing": "Flexing"},
    "link": {
        "book_yield": "book yield",
        "flexing": "flexing",
        "value": "values",
        "general": "general model",
    },
    "added": {
        "noise": "Noise",
        "flexing": "+ reserves",
        "book_yield": "+ book yield",
        "target_rate": "+ target rate",
        "scenario": "+ scenario",
    },
}


def named(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(
        **{key: rows[key].map(names) for key, names in _NAMES.items() if key in rows}
    )
