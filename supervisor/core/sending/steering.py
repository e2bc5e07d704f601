"""Moves the commanded angle toward the client's target, a frame at a time. LIM-1, LIM-2."""

from ...policy import Policy
from ...policy.limits import ROUNDING_DEG, Envelope, clamp
from ...protocol import COMMAND_PERIOD_S, MAX_WHEEL_ANGLE_DEG
from ..gating.steering import SteeringTarget
from ..sensing.motion import Motion

# A late frame makes up for lost time only this far, so that it is never a jump.
LONGEST_STEP_S = 2 * COMMAND_PERIOD_S
# The wheel trails its command, so in a car that is speeding up the envelope must close this much sooner.
WHEEL_LAG_S = 0.5


class SteeringRamp:
    """The ULC is steered by it too."""

    def __init__(self, policy: Policy) -> None:
        self._max_rate_degps = policy.steering.max_rate_degps
        self.reset(0.0)

    def reset(self, rate_step_degps: float) -> None:
        self._rate_step_degps = rate_step_degps
        self.angle_deg = 0.0
        """What the wheel is being told."""
        self.rate_degps = self._max_rate_degps
        self._commands_seen = 0
        self.forget_curve()

    def forget_curve(self) -> None:
        self._held_curvature_per_m: float | None = None

    def rest_at(self, measured_deg: float | None) -> None:
        """LIM-2. Until the module is enabled, the command stays where the wheel is."""
        if measured_deg is not None:
            self.angle_deg = clamp(measured_deg, -MAX_WHEEL_ANGLE_DEG, MAX_WHEEL_ANGLE_DEG)

    def stop_short(self, measured_deg: float | None) -> None:
        """REA-8. Leave a lagging wheel where it is, but never ask for more than the last command did."""
        if measured_deg is not None and min(self.angle_deg, 0) <= measured_deg <= max(self.angle_deg, 0):
            self.angle_deg = measured_deg

    def advance(
        self, target: SteeringTarget, envelope: Envelope, motion: Motion, elapsed_s: float, now: float
    ) -> None:
        """One frame's move toward the goal."""
        speed_mps, limit_deg = motion.fastest_mps, envelope.max_angle_deg(motion.coming_mps(WHEEL_LAG_S))
        self.rate_degps = envelope.max_rate_degps(speed_mps)
        # A client's slow rate must not keep the wheel outside an envelope that is closing in.
        if abs(self.angle_deg) <= limit_deg and target.is_live(now):
            self.rate_degps = min(self.rate_degps, target.rate_degps)
        # SVEL rounds down. A command that ran faster would leave a healthy wheel ever further behind.
        if self.rate_degps > self._rate_step_degps > 0:
            self.rate_degps = (
                (self.rate_degps + ROUNDING_DEG) // self._rate_step_degps * self._rate_step_degps
            )
        step_deg = self.rate_degps * min(elapsed_s, LONGEST_STEP_S)
        goal_deg = clamp(self._goal_deg(target, envelope, speed_mps, now), -limit_deg, limit_deg)
        self.angle_deg = clamp(goal_deg, self.angle_deg - step_deg, self.angle_deg + step_deg)

    def _goal_deg(self, target: SteeringTarget, envelope: Envelope, speed_mps: float, now: float) -> float:
        """REA-4. Without a client, keep the curve: the angle for it changes as the car slows."""
        if target.commands_taken != self._commands_seen:
            self._commands_seen = target.commands_taken
            self.forget_curve()
        if not target.is_live(now) and self._held_curvature_per_m is None:
            self._held_curvature_per_m = envelope.curvature_per_m(self.angle_deg, speed_mps)
        if self._held_curvature_per_m is not None:
            return envelope.angle_deg(self._held_curvature_per_m, speed_mps)
        return self.angle_deg if target.angle_deg is None else target.angle_deg

    def limit_rate(self, limit_degps: float) -> None:
        self.rate_degps = min(self.rate_degps, limit_degps)
