"""Answers "what happens if this fails?" for one policy and car: every fault in every driving situation."""

from .setup import Setup, SetupError
from .table import Case, Run, Table, plan, run_case

__all__ = ["Case", "Run", "Setup", "SetupError", "Table", "plan", "run_case"]
