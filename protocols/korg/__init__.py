"""Korg."""
