"""Users' files, the tables' schemas, their checks, and storage."""

from eurofund.tables.reading import read_table

__all__ = ["read_table"]
