"""The minilogue, the monologue and the minilogue xd."""
