"""Reads what one command frame of the client's asks for. Only what is named here is read from it.

So IGNORE, QUIET, ALERT, calibration, the brake-light bits and the reserved bits never reach the car (STR-4).
"""

import math
from typing import NamedTuple

from ...policy import Brake, Command, Reason, Steer, Throttle, Ulc
from ...protocol import BrakeCommand, PedalUnit, SteeringCommand, ThrottleCommand, UlcCommand, UlcConfig
from . import reasons
from .bits import bit_of

ModuleCommand = BrakeCommand | ThrottleCommand | SteeringCommand

# CMD_TYPE 0 is how Apollo sends a raw pedal. The vendor's driver sends it with 0, which is a pedal at rest.
_THROTTLE_FIELDS = {PedalUnit.NONE: "pedal", PedalUnit.PEDAL: "pedal", PedalUnit.PERCENT: "fraction"}
_BRAKE_FIELDS = _THROTTLE_FIELDS | {
    PedalUnit.TORQUE: "torque_nm",
    PedalUnit.TORQUE_CLOSED_LOOP: "torque_nm",
    PedalUnit.DECEL: "decel_mps2",
}


class AxisRequest(NamedTuple):
    """One EN bit, and what goes with it."""

    name: str
    enable: bool
    command: Command | Reason | None
    """A reason if it cannot be obeyed, and None if it is not enabled."""
    counter: int | None = None
    is_short: bool = False


def module_request(message: ModuleCommand) -> AxisRequest:
    name = {BrakeCommand: "brake", ThrottleCommand: "throttle", SteeringCommand: "steering"}[type(message)]
    command = _command(message) if message.enable else None
    return AxisRequest(name, message.enable, command, message.count, is_short=message.count is None)


def ulc_requests(
    message: UlcCommand, data: bytes | bytearray, limits: UlcConfig
) -> tuple[AxisRequest, AxisRequest]:
    command: Ulc | Reason = reasons.ULC_MODE
    if not any(bit_of("UlcCommand", mode).read(data) for mode in ("acceleration_mode", "coast")):
        command = Ulc(
            speed_mps=float(message.speed_mps),
            yaw_rate_radps=message.yaw_rate_radps if message.steering else None,
            curvature_per_m=message.curvature_per_m if message.steering else None,
            shift=message.shift,
            leave_park=message.leave_park,
            max_accel_mps2=limits.accel_mps2,
            max_decel_mps2=limits.decel_mps2,
            max_lateral_accel_mps2=limits.lateral_accel_mps2,
            max_yaw_accel_radps2=limits.yaw_accel_radps2,
        )
    return (
        AxisRequest("ULC pedals", message.pedals, command if message.pedals else None),
        AxisRequest("ULC steering", message.steering, command if message.steering else None),
    )


def _command(message: ModuleCommand) -> Command | Reason:
    if isinstance(message, SteeringCommand):
        if message.angle_deg is None:
            return reasons.TORQUE_MODE
        rate_radps = None if message.rate_degps is None else math.radians(message.rate_degps)
        return Steer(angle_rad=math.radians(message.angle_deg), max_rate_radps=rate_radps)
    if isinstance(message, BrakeCommand):
        field = _BRAKE_FIELDS.get(message.unit) if message.unit else None
        return Brake(**{field: message.value}) if field else reasons.unknown_unit("brake")
    field = _THROTTLE_FIELDS.get(message.unit) if message.unit else None
    return Throttle(**{field: message.value}) if field else reasons.unknown_unit("throttle")
