"""Fits, forecasts and backtests."""
