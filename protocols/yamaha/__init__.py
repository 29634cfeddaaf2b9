"""Yamaha."""
