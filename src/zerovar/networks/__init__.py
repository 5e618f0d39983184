"""Static networks: the model, an exact solver and one module per estimator."""
