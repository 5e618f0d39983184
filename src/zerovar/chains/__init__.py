"""Markov chains: the models, an exact solver and one module per estimator."""
