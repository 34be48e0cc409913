"""Equations, the catalogue and scenarios."""
