"""Curves, option quotes and market history."""

from eurofund.market.curve import Curve
from eurofund.market.risk_free import basic_curve, build_curves, valuation_curve

__all__ = ["Curve", "basic_curve", "build_curves", "valuation_curve"]
