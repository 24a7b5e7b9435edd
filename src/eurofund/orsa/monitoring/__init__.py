"""The solvency ratio between closings."""
