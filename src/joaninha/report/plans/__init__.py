"""Release plans and orders, and their export as spreadsheets, calendars and messages."""
