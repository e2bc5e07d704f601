"""Judges what a command asks of the wheel. LIM-1, LIM-2."""

import math

from ...policy import (
    Decision,
    Policy,
    Reason,
    Steer,
    Ulc,
)
from ...policy.decision import accept, deny, reason
from ...policy.limits import ROUNDING_DEG
from ..sending.steering import SteeringRamp
from ..sensing.beliefs import Beliefs
from .targets import Targets


class SteeringGate:
    def __init__(self, policy: Policy, beliefs: Beliefs, targets: Targets, ramp: SteeringRamp) -> None:
        self._policy, self._beliefs, self._targets, self._ramp = policy, beliefs, targets, ramp
        self._timeout_s = policy.timing.command_timeout_s

    def steer(self, command: Steer) -> Decision:
        envelope, now = self._beliefs.envelope, self._beliefs.now
        speed_mps = self._beliefs.vehicle.speed_mps(now)
        if speed_mps is None:
            return deny(reason("unknown_value", "the wheel is held while the speed is unknown"))
        asked_deg = math.degrees(command.angle_rad)
        asked_degps = None if command.max_rate_radps is None else math.degrees(command.max_rate_radps)
        self._targets.steering.aim(
            asked_deg,
            asked_degps,
            envelope.is_excessive(asked_deg, self._beliefs.vehicle.motion.slowest_mps),
            now,
        )

        limits = []
        angle_rad, rate_radps = command.angle_rad, command.max_rate_radps
        allowed_deg = self._allowed_angle_deg(asked_deg, speed_mps)
        if allowed_deg != asked_deg:
            angle_rad = math.radians(allowed_deg)
            limits.append(self._angle_limit(allowed_deg, command.angle_rad, angle_rad))
        # Any change takes some frames. It counts as limited if it outlasts the command itself.
        limit_degps = envelope.max_rate_degps(speed_mps)
        needed_degps = abs(allowed_deg - self._ramp.angle_deg) / self._timeout_s
        wanted_degps = needed_degps if asked_degps is None else asked_degps
        if wanted_degps > limit_degps + ROUNDING_DEG:
            rate_radps = math.radians(limit_degps)
            asked_radps = command.max_rate_radps or math.radians(needed_degps)
            message = f"the wheel turns at {limit_degps:.0f} deg/s at most"
            limits.append(reason("steering_rate", message, asked=asked_radps, allowed=rate_radps))
        return accept(Steer(angle_rad=angle_rad, max_rate_radps=rate_radps) if limits else command, limits)

    def limit_ulc_turn(self, command: Ulc, changes: dict[str, float | bool], limits: list[Reason]) -> None:
        """LIM-9. The turn becomes a wheel angle, so that one envelope serves both ways of steering."""
        steering, envelope, now = self._targets.steering, self._beliefs.envelope, self._beliefs.now
        field = "curvature_per_m" if command.yaw_rate_radps is None else "yaw_rate_radps"
        asked = getattr(command, field)
        if asked is None:
            return
        per_curvature = (
            1.0 if command.yaw_rate_radps is None else self._beliefs.vehicle.turning_velocity_mps(now)
        )
        speed_mps = self._beliefs.vehicle.last_speed_mps
        asked_deg = envelope.angle_deg(asked / per_curvature, speed_mps)
        steering.aim(
            asked_deg, None, envelope.is_excessive(asked_deg, self._beliefs.vehicle.motion.slowest_mps), now
        )
        steering.as_yaw_rate = command.yaw_rate_radps is not None
        allowed_deg = self._allowed_angle_deg(asked_deg, speed_mps)
        if allowed_deg != asked_deg:
            changes[field] = envelope.curvature_per_m(allowed_deg, speed_mps) * per_curvature
            limits.append(self._angle_limit(allowed_deg, asked, changes[field]))

    def _allowed_angle_deg(self, asked_deg: float, speed_mps: float) -> float:
        limit_deg = self._beliefs.envelope.max_angle_deg(speed_mps)
        return (
            asked_deg if abs(asked_deg) <= limit_deg + ROUNDING_DEG else math.copysign(limit_deg, asked_deg)
        )

    def _angle_limit(self, allowed_deg: float, asked: float, allowed: float) -> Reason:
        at_end_stop = abs(allowed_deg) > self._policy.steering.max_angle_deg - 0.1
        code, when = ("steering_angle", "at most") if at_end_stop else ("lateral_accel", "at this speed")
        return reason(
            code, f"the wheel may turn {abs(allowed_deg):.0f} deg {when}", asked=asked, allowed=allowed
        )
