"""Offline pages and workbooks."""
