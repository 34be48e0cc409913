"""Temperatures, and the dates of a pest's stages."""
