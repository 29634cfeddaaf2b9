"""Finding out what is wrong, and recording what a real device does."""
