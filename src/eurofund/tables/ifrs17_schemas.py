"""Schemas of the tables that IFRS 17 adds."""
