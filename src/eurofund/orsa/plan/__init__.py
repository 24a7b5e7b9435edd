"""The business plan: own funds, the SCR and solvency needs along real-world paths."""
