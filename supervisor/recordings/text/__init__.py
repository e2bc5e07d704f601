"""Reads the text formats."""
