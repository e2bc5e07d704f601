"""The checks that run beside every scenario. Each raises a `Finding`."""

from .case import Case
from .watched import WatchedCore

__all__ = ["Case", "WatchedCore"]
