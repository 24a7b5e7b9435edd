"""Life tables, and stochastic models of a population's mortality."""
