"""Judges what a command asks of the pedals. LIM-4, LIM-5."""

from ...policy import (
    Accelerate,
    Brake,
    Decision,
    Policy,
    Throttle,
)
from ...policy.decision import accept, reason
from ...policy.limits import brake_value, clamp, throttle_at, throttle_share
from ...protocol import MAX_THROTTLE_PEDAL
from ..deciding.states import States
from ..sensing.beliefs import Beliefs
from .efforts import Efforts
from .interlocks import throttle_bar
from .pedals import NO_THROTTLE
from .targets import Targets


class PedalGate:
    def __init__(
        self, policy: Policy, beliefs: Beliefs, states: States, targets: Targets, efforts: Efforts
    ) -> None:
        self._policy, self._beliefs, self._states = policy, beliefs, states
        self._targets, self._efforts = targets, efforts

    def brake(self, command: Brake) -> Decision:
        scale = self._beliefs.brake_scale
        applied = scale.saturate(command)
        self._targets.pedals.press_brake(scale.effort(applied), self._beliefs.now)
        if applied is command:
            return accept(command)
        asked, allowed = brake_value(command)[1], brake_value(applied)[1]
        return accept(
            applied, [reason("brake_saturated", "the brake is at its limit", asked=asked, allowed=allowed)]
        )

    def throttle(self, command: Throttle) -> Decision:
        """A barred throttle is limited to rest, not denied: its client is alive, and must not time out."""
        pedals, now = self._targets.pedals, self._beliefs.now
        if self._states.mode in ("engaging", "engaged"):
            pedals.rest_stale_brake(now)
        share = throttle_share(command)
        objection = throttle_bar(self._beliefs, self._states, self._targets) if share > 0 else None
        # Each frame applies the limits anew, so the target stays as asked.
        pedals.press_throttle(NO_THROTTLE if objection or share <= 0 else command, now)
        most = 0.0
        if objection is None and share > 0:
            most, objection = self._throttle_limit(share, command.pedal)
        if objection is None:
            return accept(command)
        applied = throttle_at(most, command)
        asked, allowed = (share, most) if command.pedal is None else (command.pedal, applied.pedal)
        return accept(applied, [reason(*objection, asked=asked, allowed=allowed)])

    def _throttle_limit(self, share: float, pedal: float | None) -> tuple[float, tuple[str, str] | None]:
        """Any rise takes some frames. It counts as limited if it outlasts the command itself."""
        limits = self._policy.throttle
        most, code = self._efforts.most_throttle(self._policy.timing.command_timeout_s)
        if share <= most and (pedal or 0) <= MAX_THROTTLE_PEDAL:
            return most, None
        if most == limits.max_fraction:
            return most, ("throttle_limit", f"the throttle opens to {most:.0%} at most")
        if code == "speed_limit":
            return most, (code, "the throttle eases off toward the speed limit")
        return most, (
            code,
            f"the acceleration rises at {limits.max_jerk_mps3:g} m/s³, to {limits.max_accel_mps2:g} m/s²",
        )

    def accelerate(self, command: Accelerate) -> Decision:
        """LIM-12. As with the pedals, braking is never held back, and a barred throttle is a limit."""
        asked_mps2, pedals = command.accel_mps2, self._targets.pedals
        allowed_mps2 = clamp(
            asked_mps2, -self._beliefs.brake_scale.max_mps2, self._policy.throttle.max_accel_mps2
        )
        if self._states.mode in ("engaging", "engaged") or allowed_mps2 < 0:
            pedals.accelerate(allowed_mps2, self._beliefs.now)
        objection = throttle_bar(self._beliefs, self._states, self._targets) if asked_mps2 > 0 else None
        if objection:
            allowed_mps2 = 0.0
        elif asked_mps2 > allowed_mps2:
            objection = "accel_limit", f"the car accelerates at {allowed_mps2:g} m/s² at most"
        elif asked_mps2 < allowed_mps2:
            objection = "brake_saturated", "the brake is at its limit"
        else:
            return accept(command)
        return accept(
            Accelerate(accel_mps2=allowed_mps2), [reason(*objection, asked=asked_mps2, allowed=allowed_mps2)]
        )
