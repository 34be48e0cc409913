"""How a member's integration ended."""

SOLVED = 0
TOO_MANY_STEPS = 1
DIVERGED = 2
