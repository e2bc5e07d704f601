"""A simulated car."""
