"""Checks that the steering wheel goes where the frames tell it to. REA-5."""

from ...policy import Policy
from ...policy.limits import Envelope


class WheelFollowing:
    def __init__(self, policy: Policy) -> None:
        self._limits = policy.steering
        self.restart()

    def restart(self) -> None:
        self._gap: _Gap | None = None

    def watch(
        self,
        envelope: Envelope,
        told_deg: float,
        measured_deg: float,
        rate_degps: float,
        speed_mps: float,
        now: float,
    ) -> None:
        """A real wheel lags far behind a fast command, so a gap counts only while it is not closing."""
        tolerance_deg = envelope.following_tolerance_deg(speed_mps)
        if abs(told_deg - measured_deg) <= tolerance_deg:
            self._gap = None
            return
        direction = 1 if told_deg > measured_deg else -1
        gap = self._gap
        # A slow SVEL forbids the module to close the gap any faster.
        enough_deg = min(tolerance_deg, rate_degps * self._limits.following_s) / 2
        if gap is None or gap.direction != direction or gap.is_closing(measured_deg, enough_deg):
            self._gap = _Gap(direction, measured_deg, enough_deg, now)
        elif gap.retreat_deg(measured_deg) >= tolerance_deg:
            # Running away, and already beyond the envelope: no lag explains that, so there is no waiting.
            gap.is_runaway |= -direction * measured_deg > envelope.max_angle_deg(speed_mps) + tolerance_deg

    def is_not_followed(self, now: float) -> bool:
        gap = self._gap
        return gap is not None and (gap.is_runaway or now - gap.since >= self._limits.following_s)


class _Gap:
    """The wheel is outside its tolerance, and has made no progress since `since`."""

    def __init__(self, direction: int, measured_deg: float, enough_deg: float, since: float) -> None:
        self.direction = direction
        self.since = since
        self.is_runaway = False
        self._enough_deg = enough_deg
        self._first_deg = self._worst_deg = measured_deg * direction

    def retreat_deg(self, measured_deg: float) -> float:
        return self._first_deg - measured_deg * self.direction

    def is_closing(self, measured_deg: float, enough_deg: float) -> bool:
        """From the furthest point, since a wheel that must turn back first carries on for a moment."""
        self._worst_deg = min(self._worst_deg, measured_deg * self.direction)
        # A rate that is raised late cannot make up for the time that it was low.
        self._enough_deg = min(self._enough_deg, enough_deg)
        return measured_deg * self.direction - self._worst_deg >= self._enough_deg
