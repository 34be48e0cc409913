"""Results as text, charts, HTML and spreadsheets, in the reader's language."""
