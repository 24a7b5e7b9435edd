"""How much the results owe to the calibration of the scenarios."""
