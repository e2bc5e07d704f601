"""STR-4, STR-5. The command for each module that is commanded directly.

IGNORE, torque mode and the reserved bits are never set: no line here names them.
"""

from typing import NamedTuple

from ..policy.limits import NO_BRAKE
from ..protocol import BrakeCommand, PedalUnit, SteeringCommand, ThrottleCommand
from .efforts import brake_effort, throttle_effort
from .pedals import NO_THROTTLE
from .situation import Situation


class Flags(NamedTuple):
    enable: bool
    clear: bool
    neutral: bool
    """REA-8. This is the last frame before the module is left to time out, so it asks for nothing new."""
    counter: int


def steering_command(situation: Situation, flags: Flags) -> SteeringCommand:
    steering = situation.steering
    if flags.neutral:
        steering.stop_short(situation.vehicle.angle_deg(situation.now))
    return SteeringCommand(
        angle_deg=steering.angle_deg if flags.enable else 0.0,
        rate_degps=steering.rate_degps,
        enable=flags.enable,
        clear=flags.clear,
        # QUIET is for overrides. It must not silence a handover.
        quiet=situation.policy.steering.quiet and not situation.holds("chime.alert"),
        alert=situation.holds("chime.alert") and situation.has_alert,
        count=flags.counter,
    )


def brake_command(situation: Situation, flags: Flags) -> BrakeCommand:
    scale = situation.pedals.scale
    effort = brake_effort(situation) if flags.enable and not flags.neutral else NO_BRAKE
    if not scale.is_pedal:
        value, unit = effort.decel_mps2, PedalUnit.DECEL
    elif effort.pedal is not None:
        value, unit = effort.pedal, PedalUnit.PEDAL
    else:
        value, unit = scale.torque_nm(effort.decel_mps2), PedalUnit.TORQUE
    return BrakeCommand(value=value, unit=unit, enable=flags.enable, clear=flags.clear, count=flags.counter)


def throttle_command(situation: Situation, flags: Flags) -> ThrottleCommand:
    effort = throttle_effort(situation) if flags.enable and not flags.neutral else NO_THROTTLE
    if effort.pedal is not None:
        value, unit = effort.pedal, PedalUnit.PEDAL
    else:
        value, unit = effort.fraction or 0.0, PedalUnit.PERCENT
    return ThrottleCommand(
        value=value, unit=unit, enable=flags.enable, clear=flags.clear, count=flags.counter
    )
