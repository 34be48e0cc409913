"""Writing a document to the terminal or as HTML, and rows as CSV or calendar files."""
