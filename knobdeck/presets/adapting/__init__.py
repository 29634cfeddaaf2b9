"""Carrying a layout from one controller to another."""
