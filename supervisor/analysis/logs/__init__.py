"""Looks into one audit log: its timeline, its signals and its frames."""
