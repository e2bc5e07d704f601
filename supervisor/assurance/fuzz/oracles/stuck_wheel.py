"""Follows a wheel that stays outside even the widest tolerance, and comes no nearer."""

import math

from ....protocol import SteeringCommand
from .case import Case
from .observations import NEVER

# Less than the half of its smallest tolerance that the supervisor takes for progress.
PROGRESS_DEG = 2.0


class StuckWheel:
    def __init__(self, case: Case) -> None:
        self._case, self._limits = case, case.policy.steering
        self._direction = 0
        """Toward the command, or 0 while the wheel follows it."""
        self._worst_deg = self._last_deg = self._last_degps = 0.0
        self._progressed_at = self._gained_at = NEVER

    @property
    def is_overdue(self) -> bool:
        """The least gain can complete the supervisor's own measure of progress, but only once."""
        patience_s = self._limits.following_s
        since = min(self._gained_at, self._progressed_at + patience_s)
        return self._direction != 0 and self._case.now - since > patience_s

    def follow(self, command: SteeringCommand) -> None:
        case, seen, limits = self._case, self._case.seen, self._limits
        measured_deg, told_deg = seen.angle_deg, command.angle_deg or 0.0
        watched = case.states["steering"] == "enabled" and seen.speed_mps is not None
        tolerance_deg = limits.following_tolerance_deg + 1
        if not watched or measured_deg is None or abs(told_deg - measured_deg) <= tolerance_deg:
            self._direction = 0
            return
        direction = 1 if told_deg > measured_deg else -1
        along_deg = direction * measured_deg
        # A slow SVEL allows the module less. The rate behind it may be up to one step slower still.
        slowest_degps = (command.rate_degps or math.inf) - seen.dialect.steering_rate_step_degps
        progress_deg = min(PROGRESS_DEG, slowest_degps * limits.following_s / 2)
        if direction != self._direction or along_deg - self._worst_deg > progress_deg:
            self._worst_deg, self._progressed_at, self._gained_at = along_deg, case.now, case.now
        elif along_deg > self._last_deg or slowest_degps < self._last_degps:
            self._gained_at = case.now
        self._direction, self._worst_deg = direction, min(along_deg, self._worst_deg)
        self._last_deg, self._last_degps = along_deg, slowest_degps
