"""Measures whether the proved properties reject every small mistake in the statecharts."""
