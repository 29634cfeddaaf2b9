"""Doepfer Pocket Control."""
