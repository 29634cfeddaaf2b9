"""Akai."""
