"""What is being edited, apart from how it is drawn."""
