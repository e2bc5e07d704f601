"""The supervisor without I/O: no clock, thread, file or bus. Start reading at `supervisor.py`."""

from .status import Disengagement, KitInfo, Mode, Notice, Status, Transition
from .supervisor import Supervisor

__all__ = ["Disengagement", "KitInfo", "Mode", "Notice", "Status", "Supervisor", "Transition"]
