"""Builds the command for each module that is commanded directly. STR-4, STR-5.

IGNORE, torque mode and the reserved bits are never set: no line here names them.
"""

from dataclasses import dataclass

from ...policy import Policy
from ...policy.limits import NO_BRAKE, throttle_share
from ...protocol import BrakeCommand, PedalUnit, SteeringCommand, ThrottleCommand, throttle_pedal
from ..deciding.states import States
from ..gating.efforts import Efforts
from ..gating.pedals import NO_THROTTLE
from ..sensing.beliefs import Beliefs
from .sent import Sent

# Looking up an enum's member is slow.
_DECEL, _TORQUE, _PEDAL, _PERCENT = PedalUnit.DECEL, PedalUnit.TORQUE, PedalUnit.PEDAL, PedalUnit.PERCENT


@dataclass(slots=True)
class Flags:
    enable: bool
    clear: bool
    neutral: bool
    """REA-8. This is the last frame before the module is left to time out, so it asks for nothing new."""
    counter: int


class ModuleFrames:
    def __init__(
        self, policy: Policy, beliefs: Beliefs, states: States, efforts: Efforts, sent: Sent
    ) -> None:
        self._beliefs, self._states, self._efforts, self._sent = beliefs, states, efforts, sent
        self._is_quiet = policy.steering.quiet

    def steering(self, flags: Flags) -> SteeringCommand:
        ramp, alert = self._sent.ramp, "chime.alert" in self._states.outputs
        if flags.neutral:
            ramp.stop_short(self._beliefs.vehicle.angle_deg(self._beliefs.now))
        return SteeringCommand(
            angle_deg=ramp.angle_deg if flags.enable else 0.0,
            rate_degps=ramp.rate_degps,
            enable=flags.enable,
            clear=flags.clear,
            # QUIET is for overrides. It must not silence a handover.
            quiet=self._is_quiet and not alert,
            alert=alert and self._beliefs.has_alert,
            count=flags.counter,
        )

    def brake(self, flags: Flags) -> BrakeCommand:
        scale = self._beliefs.brake_scale
        effort = self._efforts.brake if flags.enable and not flags.neutral else NO_BRAKE
        self._sent.brake_mps2 = effort.decel_mps2
        if not scale.is_pedal:
            value, unit = effort.decel_mps2, _DECEL
        elif effort.pedal is not None:
            value, unit = effort.pedal, _PEDAL
        else:
            value, unit = scale.torque_nm(effort.decel_mps2), _TORQUE
        return BrakeCommand(value, unit, flags.enable, flags.clear, count=flags.counter)

    def throttle(self, flags: Flags) -> ThrottleCommand:
        effort = self._efforts.throttle if flags.enable and not flags.neutral else NO_THROTTLE
        self._sent.throttle_fraction = share = throttle_share(effort)
        if effort.pedal is not None:
            value, unit = effort.pedal, _PEDAL
        elif not self._beliefs.vehicle.dialect.throttle_takes_percent:
            value, unit = throttle_pedal(share), _PEDAL
        else:
            value, unit = share, _PERCENT
        return ThrottleCommand(value, unit, flags.enable, flags.clear, count=flags.counter)
