"""Turns an audit log or a checked recording into an HTML report or a table of disengagements."""

from .drive import DriveBuilder
from .drive_model import DisengagementRow, Drive
from .export import monthly_totals, write_disengagements, write_totals
from .log_drive import read_drive
from .page import write_report

__all__ = [
    "DisengagementRow",
    "Drive",
    "DriveBuilder",
    "monthly_totals",
    "read_drive",
    "write_disengagements",
    "write_report",
    "write_totals",
]
