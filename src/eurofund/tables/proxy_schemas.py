"""Schemas of the tables that proxies are fitted to."""
