"""What every estimator shares: random streams, moments, the result and its diagnostics."""
