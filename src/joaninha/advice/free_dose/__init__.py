"""Planning under general equations: one pest, one unnamed enemy, and a dose that is sized."""
