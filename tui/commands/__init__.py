"""The command line. Only `screen` imports Textual, and only when it runs."""
