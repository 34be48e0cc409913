"""Release schedules, feedback laws and the game."""
