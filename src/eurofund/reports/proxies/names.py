"""How the page calls the models and their data."""

import pandas as pd

MODEL_NAMES = {
    "default": "Default",
    "linear": "Linear",
    "perceptron": "Perceptron",
    "forest": "Forest",
    "xgboost": "XGBoost",
}
DATA_NAMES = {"paper": "Paper's", "full": "Full"}


def named(rows: pd.DataFrame, scale: float, *amounts: str) -> pd.DataFrame:
    """With names to show, and with these `amounts` as shares of `scale`."""
    names = {"model": MODEL_NAMES, "data": DATA_NAMES}
    return rows.assign(
        **{column: rows[column].map(shown) for column, shown in names.items() if column in rows},
        **{column: rows[column] / scale for column in amounts if column in rows},
    )
