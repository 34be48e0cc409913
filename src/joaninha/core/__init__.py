"""What every other layer uses: errors, messages, limits on input, files and SQLite."""
