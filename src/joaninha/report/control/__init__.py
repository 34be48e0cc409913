"""Control laws, their comparison, and the game."""
