"""Fitted epidemics, occurrence searches and alerts."""
