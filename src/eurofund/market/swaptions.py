"""Swaptions: the basket that a model is fitted to, and their cash flows on a curve."""

import datetime as dt
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from numpy.polynomial.polynomial import polyfit, polyval

from eurofund.errors import InputError, notice
from eurofund.market.curve import Curve
from eurofund.market.options import normal_vol
from eurofund.parameters.market import CalibrationSettings
from eurofund.tables.problems import Problems, source_of

POINT = ["expiry", "tenor"]
INSTRUMENT = [*POINT, "strike_spread"]


@dataclass(frozen=True)
class Swaptions:
    """European payer swaptions on swaps with annual legs."""

    expiry: np.ndarray  # years
    tenor: np.ndarray  # whole years
    strike_spread: np.ndarray  # over the forward swap rate
    bonds: np.ndarray  # [swaption, year after expiry]: forward zero-coupon prices
    annuity: np.ndarray  # forward value, at expiry, of one euro a year
    forward: np.ndarray  # swap rate
    flows: np.ndarray  # [swaption, year after expiry]: the fixed leg with its notional

    @classmethod
    def on(cls, curve: Curve, quotes: pd.DataFrame) -> Self:
        expiry, tenor = quotes["expiry"].to_numpy(float), quotes["tenor"].to_numpy().astype(int)
        spread = quotes["strike_spread"].to_numpy(float)
        years = np.arange(1, tenor.max() + 1)
        bonds = curve.discount(expiry[:, None] + years) / curve.discount(expiry)[:, None]
        paying, last = years <= tenor[:, None], years == tenor[:, None]
        annuity = (bonds * paying).sum(axis=1)
        forward = (1 - bonds[last]) / annuity
        flows = (forward + spread)[:, None] * paying + last
        return cls(expiry, tenor, spread, bonds, annuity, forward, flows)

    def paying(self) -> np.ndarray:
        """[swaption, year after expiry]: whether the swap still runs."""
        return np.arange(self.bonds.shape[1]) < self.tenor[:, None]

    def normal_vols(self, forward_prices: np.ndarray) -> np.ndarray:
        """Volatilities from prices that are paid at expiry."""
        return normal_vol(forward_prices / self.annuity, self.strike_spread, self.expiry)


def latest_quotes(quotes: pd.DataFrame, date: dt.date) -> pd.DataFrame:
    """Where quotes carry several dates, those of the last one up to `date`."""
    if "date" not in quotes or quotes["date"].nunique(dropna=False) <= 1:
        return quotes
    problems = Problems(quotes)
    problems.flag(quotes["date"].isna(), "date", "is not allowed. Date every quote, or none.")
    problems.raise_any()
    past = quotes["date"][quotes["date"] <= pd.Timestamp(date)]
    if past.empty:
        raise InputError(f"{source_of(quotes)}: every quote is later than {date}. Add that date's.")
    if past.max() < pd.Timestamp(date):
        notice(f"swaptions: the last quotes up to {date} are those of {past.max().date()}.")
    return quotes[quotes["date"] == past.max()]


def basket(quotes: pd.DataFrame, settings: CalibrationSettings) -> pd.DataFrame:
    """The quotes to fit, with their `weight`: the user's, or else the at-the-money grid."""
    if "strike_spread" not in quotes:
        quotes = quotes.assign(strike_spread=0.0)
    if "weight" in quotes and quotes["weight"].notna().any():
        chosen = quotes[quotes["weight"] > 0]
    else:
        on_grid = quotes["expiry"].isin(settings.expiries) & quotes["tenor"].isin(settings.tenors)
        chosen = quotes[on_grid & (quotes["strike_spread"] == 0)].assign(weight=1.0)
    problems = Problems(chosen)
    if chosen.empty:
        problems.add(
            "no quote is in the basket. Give at-the-money quotes at calibration.expiries and "
            "calibration.tenors, or a positive weight to the quotes to fit."
        )
    problems.flag(chosen["tenor"] % 1 != 0, "tenor", "is not whole years. Give it a weight of 0.")
    problems.raise_any()
    return chosen[[*INSTRUMENT, "normal_vol", "weight"]].sort_values(INSTRUMENT, ignore_index=True)


def smile(quotes: pd.DataFrame, fitted: pd.DataFrame, width: float) -> pd.DataFrame:
    """The other strikes within `width`, at the basket's expiries and tenors.

    A quote that has a weight is not among them: it is in the basket, or it was left out.
    """
    quotes = quotes.reindex(columns=[*INSTRUMENT, "normal_vol", "weight"])
    near = quotes["strike_spread"].abs().between(1e-12, width + 1e-12) & quotes["weight"].isna()
    chosen = quotes[near].drop(columns="weight").merge(fitted[POINT].drop_duplicates())
    return chosen.sort_values(INSTRUMENT, ignore_index=True)


def smile_slopes(quotes: pd.DataFrame) -> pd.DataFrame:
    """At each point with several strikes: `normal_vol` at the money, and its `slope` by strike.

    `bend` is how far the quotes lie from a straight line, as a root mean square.
    """
    rows = []
    for (expiry, tenor), strikes in quotes.groupby(POINT):
        if len(strikes) > 1:
            spreads, vols = strikes["strike_spread"].to_numpy(), strikes["normal_vol"].to_numpy()
            level, slope, *_ = polyfit(spreads, vols, min(len(strikes) - 1, 2))
            bend = np.std(vols - polyval(spreads, polyfit(spreads, vols, 1)))
            rows.append((expiry, tenor, 0.0, level, slope, bend))
    return pd.DataFrame(rows, columns=[*INSTRUMENT, "normal_vol", "slope", "bend"])
