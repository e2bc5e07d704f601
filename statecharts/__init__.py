"""The shipped statecharts, as package data."""
