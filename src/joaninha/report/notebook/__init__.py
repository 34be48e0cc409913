"""A farm's notebook: its stored advice, and its exported workbook."""
