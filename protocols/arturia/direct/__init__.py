"""What the later models share: each of their memories is read and written by its number."""
