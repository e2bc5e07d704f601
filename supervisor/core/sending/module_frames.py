"""Builds the command for each module that is commanded directly. STR-4, STR-5.

IGNORE, torque mode and the reserved bits are never set: no line here names them.
"""

from typing import NamedTuple

from ...policy import Policy
from ...policy.limits import NO_BRAKE
from ...protocol import BrakeCommand, PedalUnit, SteeringCommand, ThrottleCommand
from ..deciding.states import States
from ..gating.efforts import brake_effort, throttle_effort
from ..gating.pedals import NO_THROTTLE
from ..gating.targets import Targets
from ..sensing.beliefs import Beliefs
from .steering import SteeringRamp


class Flags(NamedTuple):
    enable: bool
    clear: bool
    neutral: bool
    """REA-8. This is the last frame before the module is left to time out, so it asks for nothing new."""
    counter: int


class ModuleFrames:
    def __init__(
        self, policy: Policy, beliefs: Beliefs, states: States, targets: Targets, ramp: SteeringRamp
    ) -> None:
        self._policy, self._beliefs, self._states, self._targets = policy, beliefs, states, targets
        self._ramp = ramp
        self._last_brake = NO_BRAKE

    def harder_braking_mps2(self) -> float:
        """What an enabled brake frame would ask now, less what the last one did."""
        effort = brake_effort(self._policy, self._beliefs, self._states, self._targets.pedals)
        return effort.decel_mps2 - self._last_brake.decel_mps2

    def steering(self, flags: Flags) -> SteeringCommand:
        ramp, alert = self._ramp, self._states.holds("chime.alert")
        if flags.neutral:
            ramp.stop_short(self._beliefs.vehicle.angle_deg(self._beliefs.now))
        return SteeringCommand(
            angle_deg=ramp.angle_deg if flags.enable else 0.0,
            rate_degps=ramp.rate_degps,
            enable=flags.enable,
            clear=flags.clear,
            # QUIET is for overrides. It must not silence a handover.
            quiet=self._policy.steering.quiet and not alert,
            alert=alert and self._beliefs.has_alert,
            count=flags.counter,
        )

    def brake(self, flags: Flags) -> BrakeCommand:
        scale, effort = self._beliefs.brake_scale, NO_BRAKE
        if flags.enable and not flags.neutral:
            effort = brake_effort(self._policy, self._beliefs, self._states, self._targets.pedals)
        self._last_brake = effort
        if not scale.is_pedal:
            value, unit = effort.decel_mps2, PedalUnit.DECEL
        elif effort.pedal is not None:
            value, unit = effort.pedal, PedalUnit.PEDAL
        else:
            value, unit = scale.torque_nm(effort.decel_mps2), PedalUnit.TORQUE
        return BrakeCommand(
            value=value, unit=unit, enable=flags.enable, clear=flags.clear, count=flags.counter
        )

    def throttle(self, flags: Flags) -> ThrottleCommand:
        effort = NO_THROTTLE
        if flags.enable and not flags.neutral:
            effort = throttle_effort(self._beliefs, self._states, self._targets.pedals)
        if effort.pedal is not None:
            value, unit = effort.pedal, PedalUnit.PEDAL
        else:
            value, unit = effort.fraction or 0.0, PedalUnit.PERCENT
        return ThrottleCommand(
            value=value, unit=unit, enable=flags.enable, clear=flags.clear, count=flags.counter
        )
