"""Audit logs: writing them, and what can be done with one afterwards.

`verify_log`, `replay_log` and `read_drive` each take one log, and return plain data that pickles.
"""

from .audited import AuditedSupervisor
from .drive import DriveBuilder
from .drive_model import DisengagementRow, Drive
from .errors import AuditError
from .export import monthly_totals, write_disengagements, write_totals
from .integrity import Integrity
from .keys import generate_key
from .log_drive import read_drive
from .parts import find_logs, log_size
from .reader import LogReader, verify_log
from .replay import Replay, replay_log
from .report import write_report

__all__ = [
    "AuditError",
    "AuditedSupervisor",
    "DisengagementRow",
    "Drive",
    "DriveBuilder",
    "Integrity",
    "LogReader",
    "Replay",
    "find_logs",
    "generate_key",
    "log_size",
    "monthly_totals",
    "read_drive",
    "replay_log",
    "verify_log",
    "write_disengagements",
    "write_report",
    "write_totals",
]
