"""Readers of CAN logs and bags."""
