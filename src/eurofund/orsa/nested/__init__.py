"""One-year economic capital: the full calculation, and each shortcut measured against it."""
