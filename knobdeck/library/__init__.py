"""The collection of presets, and the index that searches it."""
