"""Simulation, equilibria and sweeps."""
