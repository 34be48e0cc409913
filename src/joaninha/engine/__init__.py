"""Compile a model and integrate ensembles of it."""
