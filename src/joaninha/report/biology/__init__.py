"""The crop systems, with their guides and sources."""
