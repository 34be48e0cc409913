"""Simulated trials of release policies, and the efficacy measured in a real trial."""
