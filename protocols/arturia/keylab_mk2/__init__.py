"""The KeyLab mkII."""
