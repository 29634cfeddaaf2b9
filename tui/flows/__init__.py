"""What each action does: short conversations between the user and the service."""
