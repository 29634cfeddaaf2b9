"""The nano series of controllers: a module for each model, and what they share."""
