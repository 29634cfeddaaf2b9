"""Measures each figure beside its baseline. docs/performance.md explains the method."""
