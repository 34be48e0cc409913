"""Epidemics, the occurrence store and alerts."""
