"""A second implementation of the engine, written to be read: one scenario, policy by policy.

It shares with the engine only the tables as they are read, and the bonds' contractual flows.
"""

from support.plain.year import PlainFund

__all__ = ["PlainFund"]
