"""Fits a car's calibration from ordinary driving, and writes it as a policy."""

from .calibration import Calibration, calibrate
from .page import write_report
from .policy_file import policy_text
from .sources import CalibrationError, find_drives, read_drives

__all__ = [
    "Calibration",
    "CalibrationError",
    "calibrate",
    "find_drives",
    "policy_text",
    "read_drives",
    "write_report",
]
