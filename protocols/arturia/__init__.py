"""Arturia controllers that take one value a message."""
