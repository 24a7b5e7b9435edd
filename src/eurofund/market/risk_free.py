"""The risk-free curves, with and without the volatility adjustment, from the `curve` input."""

import datetime as dt

import numpy as np
import pandas as pd

from eurofund.errors import notice
from eurofund.market.curve import LAST_MATURITY, Curve
from eurofund.market.smith_wilson import par_swaps, smith_wilson, zero_coupons
from eurofund.parameters.market import CurveSettings
from eurofund.tables.problems import Problems, source_of
from eurofund.tables.schema import Column, Schema

CURVES = Schema(
    "curve.parquet",
    "The risk-free curves.",
    (
        Column("maturity", "integer", "Years.", required=True, low=1, high=LAST_MATURITY),
        Column("spot", "rate", "Annual.", required=True, low=-0.1, high=0.3),
        Column("spot_with_va", "rate", "Annual.", required=True, low=-0.1, high=0.3),
    ),
    key=("maturity",),
)


def check_curve_date(quotes: pd.DataFrame, valuation_date: dt.date) -> None:
    """EIOPA's workbook states its date, which should be the closing's, give or take a week."""
    stated = quotes.attrs.get("date")
    if stated and abs((dt.date.fromisoformat(stated) - valuation_date).days) > 7:
        notice(
            f"{source_of(quotes)} is the curve of {stated}, but valuation_date is "
            f"{valuation_date}. Unless you mean it, correct one or the other."
        )


def _from_spots(maturities: np.ndarray, spots: np.ndarray, settings: CurveSettings) -> Curve:
    """Every rate given is kept; Smith-Wilson only fills the gaps and extends the curve."""
    if np.array_equal(maturities[:LAST_MATURITY], np.arange(1, LAST_MATURITY + 1)):
        return Curve(spots[:LAST_MATURITY])
    return smith_wilson(
        zero_coupons(maturities, spots), settings.ultimate_forward_rate, settings.alpha
    )


def _from_swaps(quotes: pd.DataFrame, settings: CurveSettings) -> Curve:
    liquid = quotes[quotes["maturity"] <= settings.last_liquid_point]
    if liquid.empty:
        problems = Problems(quotes)
        problems.add("no swap is within curve.last_liquid_point. Give maturities in years.")
        problems.raise_any()
    if len(liquid) < len(quotes):
        notice(
            f"curve: {len(quotes) - len(liquid)} swap rates lie beyond the last liquid point "
            f"({settings.last_liquid_point} years), and are left out of the Smith-Wilson fit."
        )
    rates = liquid["swap_rate"].to_numpy() - settings.credit_risk_adjustment
    swaps = par_swaps(liquid["maturity"].to_numpy(), rates)
    return smith_wilson(swaps, settings.ultimate_forward_rate, settings.alpha)


def _adjusted(basic: Curve, settings: CurveSettings) -> Curve:
    if settings.adjustment == 0:
        if settings.volatility_adjustment:
            notice(
                "curve: the volatility adjustment is zero, because the curve has no spot_with_va "
                "column and curve.adjustment is 0."
            )
        return basic
    liquid = np.arange(1.0, settings.last_liquid_point + 1)
    return _from_spots(liquid, basic.spot(liquid) + settings.adjustment, settings)


def given_rates(quotes: pd.DataFrame) -> list[str]:
    """The columns of rates that the input fills."""
    given = [
        name
        for name in ("spot", "spot_with_va", "swap_rate")
        if name in quotes and quotes[name].notna().any()
    ]
    problems = Problems(quotes)
    for name in given:
        if name != "swap_rate" or "spot" not in given:
            problems.flag(quotes[name].isna(), name, "is not allowed. Fill the whole column.")
    problems.raise_any()
    return given


def build_curves(quotes: pd.DataFrame, settings: CurveSettings | None = None) -> pd.DataFrame:
    """`maturity` (1 to 150), `spot` and `spot_with_va`, from spot rates or from swap rates."""
    settings = settings or CurveSettings()
    quotes = quotes.sort_values("maturity")
    given = given_rates(quotes)
    maturities = quotes["maturity"].to_numpy(dtype=float)
    if "spot" in given:
        basic = _from_spots(maturities, quotes["spot"].to_numpy(), settings)
    else:
        basic = _from_swaps(quotes, settings)
    if "spot_with_va" in given:
        adjusted = _from_spots(maturities, quotes["spot_with_va"].to_numpy(), settings)
    else:
        adjusted = _adjusted(basic, settings)
    years = np.arange(1, LAST_MATURITY + 1)
    return pd.DataFrame({"maturity": years, "spot": basic.spots, "spot_with_va": adjusted.spots})


def basic_curve(curves: pd.DataFrame) -> Curve:
    """The curve without the adjustment, on which options are quoted."""
    return Curve(curves["spot"].to_numpy())


def valuation_curve(curves: pd.DataFrame, volatility_adjustment: bool) -> Curve:
    return Curve(curves["spot_with_va" if volatility_adjustment else "spot"].to_numpy())
