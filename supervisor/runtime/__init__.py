"""Runs the supervisor against a real bus and clock. No other code commands a bus."""
