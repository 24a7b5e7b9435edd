"""A made-up French insurer, in the proportions of the French market."""

from eurofund.example.insurer import VALUATION_DATE, example_tables, write_example

__all__ = ["VALUATION_DATE", "example_tables", "write_example"]
