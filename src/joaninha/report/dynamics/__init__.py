"""Simulations, equilibria and bifurcations."""
