"""State-space models: population equations with noise, fitted by a Kalman filter."""
