"""Fits, forecasts, backtests and learned priors."""
