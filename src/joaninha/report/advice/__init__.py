"""The advice for a field: its three lines, its details, its chart and its JSON."""
