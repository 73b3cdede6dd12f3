"""Sampling the hyperparameters until the chain has converged."""
