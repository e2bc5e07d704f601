"""The steering axis: from the client's target to the angle on the wire. The ULC is steered by it too."""

from ..policy import Policy
from ..policy.limits import ROUNDING_DEG, Envelope, clamp
from ..protocol import COMMAND_PERIOD_S, MAX_WHEEL_ANGLE_DEG
from .vehicle import NEVER

# A late frame makes up for lost time only this far, so that it is never a jump.
LONGEST_STEP_S = 2 * COMMAND_PERIOD_S


class SteeringAxis:
    def __init__(self, policy: Policy, envelope: Envelope, rate_step_degps: float) -> None:
        self._rate_step_degps = rate_step_degps
        self._limits = policy.steering
        self._timeout_s = policy.timing.command_timeout_s
        self.envelope = envelope
        self.angle_deg = 0.0
        """What the wheel is being told."""
        self.rate_degps = self._limits.max_rate_degps
        self.fresh_until = NEVER
        self.restart()

    def restart(self) -> None:
        """ENG-5. Nothing of an earlier engagement carries over."""
        self.wants_yaw_rate = False
        self._target_deg: float | None = None
        self._client_rate_degps = self._limits.max_rate_degps
        self._held_curvature_per_m: float | None = None
        self._gap: _Gap | None = None
        self.forgive_excess()

    def forgive_excess(self) -> None:
        self._excess_since: float | None = None

    def await_command(self, now: float) -> None:
        self.fresh_until = now + self._timeout_s

    def aim(self, angle_deg: float, rate_degps: float | None, speed_mps: float, now: float) -> None:
        """`angle_deg` is as asked: `advance` limits it, by the speed of that moment."""
        if not self.envelope.is_excessive(angle_deg, speed_mps):
            self._excess_since = None
        elif self._excess_since is None or now >= self.fresh_until:
            self._excess_since = now
        self._target_deg = angle_deg
        self._client_rate_degps = rate_degps or self._limits.max_rate_degps
        self._held_curvature_per_m = None
        self.await_command(now)

    def rest_at(self, measured_deg: float | None) -> None:
        """LIM-2. Until the module is enabled, the command stays where the wheel is."""
        if measured_deg is not None:
            self.angle_deg = clamp(measured_deg, -MAX_WHEEL_ANGLE_DEG, MAX_WHEEL_ANGLE_DEG)

    def stop_short(self, measured_deg: float | None) -> None:
        """REA-8. Leave a lagging wheel where it is, but never ask for more than the last command did."""
        if measured_deg is not None and min(self.angle_deg, 0) <= measured_deg <= max(self.angle_deg, 0):
            self.angle_deg = measured_deg

    def advance(self, speed_mps: float, elapsed_s: float, now: float) -> None:
        """LIM-1, LIM-2. One frame's move toward the goal."""
        limit_deg = self.envelope.max_angle_deg(speed_mps)
        self.rate_degps = self.envelope.max_rate_degps(speed_mps)
        # A client's slow rate must not keep the wheel outside an envelope that is closing in.
        if abs(self.angle_deg) <= limit_deg and now < self.fresh_until:
            self.rate_degps = min(self.rate_degps, self._client_rate_degps)
        # SVEL rounds down. A command that ran faster would leave a healthy wheel ever further behind.
        if self.rate_degps > self._rate_step_degps > 0:
            self.rate_degps = (
                (self.rate_degps + ROUNDING_DEG) // self._rate_step_degps * self._rate_step_degps
            )
        step_deg = self.rate_degps * min(elapsed_s, LONGEST_STEP_S)
        goal_deg = clamp(self._goal_deg(speed_mps, now), -limit_deg, limit_deg)
        self.angle_deg = clamp(goal_deg, self.angle_deg - step_deg, self.angle_deg + step_deg)

    def _goal_deg(self, speed_mps: float, now: float) -> float:
        """REA-4. Without a client, keep the curve: the angle for it changes as the car slows."""
        if now >= self.fresh_until and self._held_curvature_per_m is None:
            self._held_curvature_per_m = self.envelope.curvature_per_m(self.angle_deg, speed_mps)
        if self._held_curvature_per_m is not None:
            return self.envelope.angle_deg(self._held_curvature_per_m, speed_mps)
        return self.angle_deg if self._target_deg is None else self._target_deg

    def asks_too_much(self, now: float) -> bool:
        since = self._excess_since
        return since is not None and now < self.fresh_until and now - since >= self._limits.excess_s

    def watch(self, told_deg: float, measured_deg: float, speed_mps: float, now: float) -> None:
        """A real wheel lags far behind a fast command, so a gap counts only while it is not closing."""
        tolerance_deg = self.envelope.following_tolerance_deg(speed_mps)
        if abs(told_deg - measured_deg) <= tolerance_deg:
            self._gap = None
            return
        direction = 1 if told_deg > measured_deg else -1
        gap = self._gap
        # A slow SVEL forbids the module to close the gap any faster.
        enough_deg = min(tolerance_deg, self.rate_degps * self._limits.following_s) / 2
        if gap is None or gap.direction != direction or gap.is_closing(measured_deg, enough_deg):
            self._gap = _Gap(direction, measured_deg, enough_deg, now)
        elif gap.retreat_deg(measured_deg) >= tolerance_deg:
            # Running away, and already beyond the envelope: no lag explains that, so there is no waiting.
            gap.is_runaway |= (
                -direction * measured_deg > self.envelope.max_angle_deg(speed_mps) + tolerance_deg
            )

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
