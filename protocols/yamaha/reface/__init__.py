"""The reface DX."""
