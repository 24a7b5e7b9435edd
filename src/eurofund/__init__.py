"""Valuation of French savings funds, from market data to solvency figures."""

__version__ = "1.0.0"
