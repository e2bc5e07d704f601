"""A short simulated drive that shows each kind of thing the supervisor does."""

from .stages import real_time_stage, simulated_stage
from .story import DemoError, Line, Story

__all__ = ["DemoError", "Line", "Story", "real_time_stage", "simulated_stage"]
