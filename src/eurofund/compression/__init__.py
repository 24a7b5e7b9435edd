"""A few thousand model points that stand for a whole book of policies."""

from eurofund.compression.methods import ModelPoints, compress

__all__ = ["ModelPoints", "compress"]
