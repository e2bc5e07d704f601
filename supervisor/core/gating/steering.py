"""Keeps what the client last asked of the wheel, directly or through the ULC, and how long ago."""

import math

from ...policy import Policy
from ..sensing.report import NEVER


class SteeringTarget:
    def __init__(self, policy: Policy) -> None:
        self._limits = policy.steering
        self._timeout_s = policy.timing.command_timeout_s
        self.fresh_until = NEVER
        self.commands_taken = 0
        self.restart()

    def restart(self) -> None:
        """ENG-5. Nothing of an earlier engagement carries over."""
        self.angle_deg: float | None = None
        """As asked. Each frame limits it, by the speed of that moment."""
        self.rate_degps = self._limits.max_rate_degps
        self.as_yaw_rate = False
        self._expires_at = math.inf
        self.forgive_excess()

    def forgive_excess(self) -> None:
        self._excess_since: float | None = None

    def await_command(self, now: float) -> None:
        self.fresh_until = now + self._timeout_s

    def aim(self, angle_deg: float, rate_degps: float | None, is_excessive: bool, now: float) -> None:
        if not is_excessive:
            self._excess_since = None
        elif self._excess_since is None or now >= self.fresh_until:
            self._excess_since = now
        self.angle_deg = angle_deg
        self.rate_degps = rate_degps or self._limits.max_rate_degps
        self.commands_taken += 1
        self.await_command(now)
        self._expires_at = self.fresh_until

    def is_live(self, now: float) -> bool:
        """Engaging gives the client more time for its next command, but its last grows no younger."""
        return now < self.fresh_until and now < self._expires_at

    def asks_too_much(self, now: float) -> bool:
        since = self._excess_since
        return since is not None and now < self.fresh_until and now - since >= self._limits.excess_s
