"""MIDI ports, and a reliable conversation over them."""
