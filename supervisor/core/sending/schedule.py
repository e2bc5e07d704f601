"""Says when the next frames are due. STR-1."""

from ...protocol import COMMAND_PERIOD_S
from ..sensing.report import NEVER

# A caller that ticks at exactly our period must not miss a frame to rounding.
EARLY_S = 1e-4


class Period:
    """Keeps its phase through small delays. After a long one it starts afresh, and never catches up."""

    def __init__(self, period_s: float) -> None:
        self._period_s = period_s
        self.due_at = NEVER

    def is_due(self, now: float) -> bool:
        return now + EARLY_S >= self.due_at

    def tick(self, now: float) -> None:
        keeps_phase = self.is_due(now) and now - self.due_at < self._period_s / 4
        self.due_at = (self.due_at if keeps_phase else now) + self._period_s


class Schedule(Period):
    """The period of the modules' commands."""

    def __init__(self) -> None:
        super().__init__(COMMAND_PERIOD_S)
