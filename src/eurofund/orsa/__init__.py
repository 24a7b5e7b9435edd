"""Nested simulation, the business plan and monitoring."""

from eurofund.orsa.nested.capital import ValueAtRisk
from eurofund.orsa.nested.one_year import OneYear
from eurofund.orsa.nested.search import accelerate

__all__ = ["OneYear", "ValueAtRisk", "accelerate"]
