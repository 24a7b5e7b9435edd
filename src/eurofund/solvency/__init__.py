"""Solvency II by the standard formula, under the rules of 2016 and those of 2027."""

from eurofund.solvency.assessment import Solvency, assess
from eurofund.solvency.selection import with_life_selection

__all__ = ["Solvency", "assess", "with_life_selection"]
