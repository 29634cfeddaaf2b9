"""Small helpers that know nothing of MIDI."""
