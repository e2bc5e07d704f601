"""Runs the gateway in simulated time, against models of the stacks that it guards."""
