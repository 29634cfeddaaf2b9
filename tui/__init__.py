"""What a person sees: the screen and the command line."""
