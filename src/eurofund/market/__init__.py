"""Curves, option quotes and market history."""

from eurofund.market.curve import Curve
from eurofund.market.risk_free import build_curves

__all__ = ["Curve", "build_curves"]
