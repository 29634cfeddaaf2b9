"""Samson Graphite 49."""
