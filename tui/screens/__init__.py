"""The main screen, and the panes that it switches between."""
