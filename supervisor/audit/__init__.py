"""Writes, reads, verifies and re-runs audit logs."""

from typing import TYPE_CHECKING

from ..aliases import moved_to
from .audited import AuditedSupervisor
from .errors import AuditError
from .integrity import Integrity
from .keys import generate_key
from .parts import find_logs, log_size
from .reader import LogReader, verify_log
from .replay import Replay, replay_log

# The reports and exports were released under this package's name.
if TYPE_CHECKING:
    from ..analysis.report import (
        DisengagementRow,
        Drive,
        DriveBuilder,
        monthly_totals,
        read_drive,
        write_disengagements,
        write_report,
        write_totals,
    )
else:
    __getattr__ = moved_to(
        ".analysis.report",
        [
            "DisengagementRow",
            "Drive",
            "DriveBuilder",
            "monthly_totals",
            "read_drive",
            "write_disengagements",
            "write_report",
            "write_totals",
        ],
    )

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
