"""Korg's entries."""

from protocols.catalog.entry import Entry

ENTRIES: tuple[Entry, ...] = ()
