"""Time between dates, in years counted by anniversaries: a birthday gives a whole age."""

import datetime as dt

import numpy as np
import pandas as pd


def years_from(origin: dt.date, dates: pd.Series) -> np.ndarray:
    """Years from `origin` to each date: negative in the past, NaN where there is no date."""
    days = pd.to_datetime(dates).to_numpy(dtype="datetime64[D]")
    offsets = np.arange(-250, 251)
    months = np.datetime64(origin, "M") + 12 * offsets
    month_ends = (months + 1).astype("datetime64[D]") - 1
    anniversaries = np.minimum(months.astype("datetime64[D]") + (origin.day - 1), month_ends)
    years = np.interp(days.astype(float), anniversaries.astype(float), offsets)
    return np.where(np.isnat(days), np.nan, years)
