"""The DX7, and the units that take its voices."""
