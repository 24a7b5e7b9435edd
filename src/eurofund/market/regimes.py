"""One `curve` input, read under the rules of 2016 and under those of 2027.

Spot rates that go past the last traded maturity are a published curve. The regime of its date
keeps them; the other one extrapolates again.
"""

import dataclasses
import datetime as dt
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from eurofund.errors import InputError
from eurofund.market.curve import LAST_MATURITY, Curve
from eurofund.market.extrapolation import (
    APPLICATION_RATIO,
    FIRST_SMOOTHING_POINT,
    Extrapolation,
    bootstrap,
    volatility_adjustment,
)
from eurofund.market.rate_shocks import ShockedCurves, former_shocks, review_shocks
from eurofund.market.risk_free import basic_curve, build_curves, given_rates, valuation_curve
from eurofund.market.smith_wilson import par_swaps, zero_coupons
from eurofund.parameters.market import CurveSettings
from eurofund.parameters.solvency import Review, regime_on
from eurofund.tables.problems import source_of

LAST_TRADED_MATURITY = 50  # years
# From the rules of 2016 to those of 2027: each basis adds one change to the one before.
BASES = ("2016", "extrapolation", "adjustment", "2027")


def former_curves(quotes: pd.DataFrame, date: dt.date, settings: CurveSettings) -> pd.DataFrame:
    """`build_curves`, by Smith-Wilson whatever the date."""
    if regime_on(date) == 2027:
        quotes = quotes[quotes["maturity"] <= settings.last_liquid_point]
    return build_curves(quotes, settings)


@dataclass(frozen=True)
class ReviewCurves:
    basic: Curve
    adjusted: Curve
    liquid: Curve  # the market's rates, or their stand-in
    method: Extrapolation
    given_adjustment: float  # that of the input
    adjustment: float
    risk_corrected_spread: float
    stand_ins: list[str]

    def to_frame(self) -> pd.DataFrame:
        spots = {"spot": self.basic.spots, "spot_with_va": self.adjusted.spots}
        return pd.DataFrame({"maturity": np.arange(1, LAST_MATURITY + 1), **spots})

    def summary(self) -> dict[str, Any]:
        names = ("given_adjustment", "adjustment", "risk_corrected_spread", "stand_ins")
        return {name: getattr(self, name) for name in names} | {
            "last_liquid_forward_rate": self.method.last_liquid_forward(self.liquid)
        }


def _market_rates(quotes: pd.DataFrame, column: str, settings: CurveSettings) -> Curve:
    maturities, rates = quotes["maturity"].to_numpy(float), quotes[column].to_numpy()
    if column == "swap_rate":
        return bootstrap(par_swaps(maturities, rates - settings.credit_risk_adjustment))
    return bootstrap(zero_coupons(maturities, rates))


def _forward_stand_in(last: float, published: bool, review: Review) -> list[str]:
    if review.last_liquid_forward_rate is not None:
        return []
    cure = "Give solvency.review.last_liquid_forward_rate, or swap rates to 50 years."
    if published or last < max(review.weights):
        rates = "extrapolated rates" if published else f"its forward rate at {last:g} years"
        return [
            f"Last liquid forward rate: the curve lacks long market rates, so {rates} "
            f"stand{'s' * (not published)} in for them. {cure}"
        ]
    if review.weights == Review().weights:
        return [
            "Last liquid forward rate: the weights are those of EIOPA's example. Give the "
            "published ones in solvency.review.weights."
        ]
    return []


def _adjustment(given: float, reviewed: bool, review: Review) -> tuple[float, float, list[str]]:
    """The adjustment of 2027, its risk-corrected spread, and what stands in."""
    if review.risk_corrected_spread is not None:
        spread = review.risk_corrected_spread
        return volatility_adjustment(spread, review), spread, []
    if reviewed:
        return given, given / APPLICATION_RATIO / (review.sensitivity_ratio or 1), []
    spread = given / review.former_share
    stand_in = (
        f"Volatility adjustment: the curve's {1e4 * given:.0f} bp, divided by "
        f"{review.former_share:.0%}, stands in for the risk-corrected spread. Give EIOPA's in "
        "solvency.review.risk_corrected_spread."
    )
    return volatility_adjustment(spread, review), spread, [stand_in] * bool(given)


def review_curves(
    quotes: pd.DataFrame, date: dt.date, settings: CurveSettings, review: Review
) -> ReviewCurves:
    """The curves under the rules of 2027, whatever the date."""
    quotes = quotes.sort_values("maturity")
    given, last = given_rates(quotes), quotes["maturity"].max()
    reviewed = regime_on(date) == 2027
    if reviewed and last < FIRST_SMOOTHING_POINT:
        raise InputError(
            f"{source_of(quotes)} ends at {last:g} years. From 2027 the curve is extrapolated from "
            f"{FIRST_SMOOTHING_POINT} years: give rates that far at least."
        )
    liquid = _market_rates(quotes, "spot" if "spot" in given else "swap_rate", settings)
    published = "spot" in given and last > LAST_TRADED_MATURITY
    method = Extrapolation(settings.ultimate_forward_rate, review.alpha, review.weights)
    if review.last_liquid_forward_rate is not None:
        offset = review.last_liquid_forward_rate - method.last_liquid_forward(liquid)
        method = dataclasses.replace(method, offset=offset)
    basic = liquid if published and reviewed else method.curve(liquid)

    former, with_va = settings.adjustment, None
    if "spot_with_va" in given:
        with_va = _market_rates(quotes, "spot_with_va", settings)
        early = np.arange(1, min(last, FIRST_SMOOTHING_POINT) + 1)
        gaps = (with_va.spot(early) - liquid.spot(early)) / (1 + reviewed * liquid.spot(early))
        former = round(float(np.median(gaps)), 4)
    adjustment, spread, stand_ins = _adjustment(former, reviewed, review)
    if with_va is not None and published and reviewed and adjustment == former:
        adjusted = with_va
    else:
        adjusted = method.curve(liquid, adjustment).shifted(
            basic.spots - method.curve(liquid).spots
        )
    if not (published and reviewed):
        stand_ins = _forward_stand_in(last, published, review) + stand_ins
    return ReviewCurves(basic, adjusted, liquid, method, former, adjustment, spread, stand_ins)


def curves_by_basis(former: pd.DataFrame, review: ReviewCurves) -> dict[str, ShockedCurves]:
    """The shocked curves of each of `BASES`."""
    method, liquid = review.method, review.liquid
    gap = method.curve(liquid, review.given_adjustment).spots - method.curve(liquid).spots
    curves = (
        former_shocks(basic_curve(former), valuation_curve(former, True)),
        former_shocks(review.basic, review.basic.shifted(gap)),
        former_shocks(review.basic, review.adjusted),
        review_shocks(review.basic, review.adjusted, method, liquid),
    )
    return dict(zip(BASES, curves, strict=True))
