"""Users' files as typed counts and occurrences."""
