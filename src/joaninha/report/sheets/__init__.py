"""How a sheet of counts was read, and blank sheets to fill in."""
