"""Runs emulators: inside the process, or on real ports."""
