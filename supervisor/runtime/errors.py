"""Defines the runtime's exception."""


class GuardError(Exception):
    """The supervisor cannot start, or is no longer there. The message says why."""
