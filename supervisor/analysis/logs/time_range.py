"""Chooses a stretch of a log, and dates it."""

import math

from ...audit.contents import LogVisitor

WHOLE_LOG = (-math.inf, math.inf)


class RangeVisitor(LogVisitor):
    """Dates all of the range by the wall clock at its start, so a step of that clock folds no plot."""

    def __init__(self, span_s: tuple[float, float]) -> None:
        self.from_s, self.to_s = span_s
        self.count = 0
        """How many items have been written."""
        self._zero_us = 0

    def clock(self, zero_wall_s: float) -> None:
        if not self.count:
            self._zero_us = max(0, round(zero_wall_s * 1e6))

    def covers(self, at_s: float) -> bool:
        return self.from_s <= round(at_s, 6) <= self.to_s

    def unix_us(self, at_s: float) -> int:
        return max(0, self._zero_us + round(at_s * 1e6))
