"""The contract that every driver must keep, for its author to run with pytest."""

from knobdeck.testing.contract import Contract

__all__ = ["Contract"]
