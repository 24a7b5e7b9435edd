"""Life tables, and stochastic models of a population's mortality.

The engine imports this package for its life tables, so the models are imported from their modules.
"""
