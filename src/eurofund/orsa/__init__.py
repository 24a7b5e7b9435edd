"""Nested simulation, the business plan and monitoring."""
