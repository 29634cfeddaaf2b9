"""Presets in memory, and what can be worked out from them with no device or file."""
