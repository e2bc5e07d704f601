"""The checks that run beside every scenario. Each raises a `Finding`."""

from .case import Case
from .checked_supervisor import WatchedCore

__all__ = ["Case", "WatchedCore"]
