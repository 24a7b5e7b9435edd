"""The contents of `params.yaml`, validated. Each section has its own module."""

from eurofund.parameters.loading import Parameters, load_parameters

__all__ = ["Parameters", "load_parameters"]
