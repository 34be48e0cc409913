"""Simulated seasons of a crop system, from a simulator that differs from the fitted model."""
