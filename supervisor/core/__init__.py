"""The supervisor without I/O."""
