"""What each device understands. Nothing here opens a port or a file."""
