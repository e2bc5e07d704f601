"""Judges a stream of frames, knowing only the protocol and the policy's numbers.

Nothing here is shared with the core or its limits, so that a mistake there is not repeated here.
"""

from .monitor import WireMonitor
from .violations import PROPERTIES, Violation

__all__ = ["PROPERTIES", "Violation", "WireMonitor"]
