"""Whole-device jobs: backup, restore, and raw SysEx."""
