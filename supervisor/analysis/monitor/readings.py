"""Pairs what the commands on the bus ask for with what the car reports, in the same units."""

import math
from typing import Any

from ...core import Status
from ...policy import Brake, Policy
from ...policy.limits import BrakeScale
from ...protocol import (
    COMMAND_IDS,
    BrakeCommand,
    BrakeKind,
    Dialect,
    Id,
    PedalUnit,
    ThrottleCommand,
    brake_torque_nm,
    decode_data,
    throttle_fraction,
)
from .snapshot import Reading

ASKED_LASTS_S = 0.25
# A shift is asked for once, and takes a while.
GEAR_ASKED_LASTS_S = 3.0


class Readings:
    def __init__(self, policy: Policy) -> None:
        self._policy = policy
        self._commands: dict[int, tuple[float, bytes]] = {}

    def hear(self, time_s: float, frame_id: int, data: bytes) -> None:
        if frame_id in COMMAND_IDS:
            self._commands[frame_id] = (time_s, data)

    def read(self, status: Status, dialect: Dialect, time_s: float) -> tuple[Reading, ...]:
        def latest(frame_id: Id, lasts_s: float = ASKED_LASTS_S) -> Any:
            heard_s, data = self._commands.get(frame_id, (-math.inf, b""))
            return decode_data(frame_id, data, dialect) if time_s - heard_s < lasts_s else None

        def enabled(frame_id: Id) -> Any:
            command = latest(frame_id)
            return command if command and command.enable else None

        steering, brake = enabled(Id.STEERING_COMMAND), enabled(Id.BRAKE_COMMAND)
        throttle, ulc = enabled(Id.THROTTLE_COMMAND), latest(Id.ULC_COMMAND)
        shift, car = latest(Id.GEAR_COMMAND, GEAR_ASKED_LASTS_S), status.vehicle
        angle_deg = None if car.wheel_angle_rad is None else math.degrees(car.wheel_angle_rad)
        percent = None if car.throttle_fraction is None else 100 * car.throttle_fraction
        by_torque = steering and steering.torque_nm is not None
        asked_steering = f"{steering.torque_nm:.1f} Nm" if by_torque else steering and steering.angle_deg
        return (
            Reading("steering", asked_steering, angle_deg, "deg"),
            Reading("brake", brake and self._decel_mps2(brake, dialect), car.brake_mps2, "m/s^2"),
            Reading("throttle", throttle and _throttle_percent(throttle), percent, "%"),
            Reading("gear", shift and shift.gear, car.gear),
            Reading("speed", ulc.speed_mps if ulc and ulc.pedals else None, car.speed_mps, "m/s"),
        )

    def _decel_mps2(self, command: BrakeCommand, dialect: Dialect) -> float | None:
        nm_per_mps2 = self._policy.brake.torque_nm_per_mps2
        if command.unit is PedalUnit.DECEL:
            return command.value
        if command.unit in (PedalUnit.TORQUE, PedalUnit.TORQUE_CLOSED_LOOP):
            return command.value / nm_per_mps2
        if command.unit is PedalUnit.PERCENT:
            scale = BrakeScale(self._policy.brake, dialect.brake_kind)
            return scale.effort(Brake(fraction=command.value)).decel_mps2
        if command.unit is not None and dialect.brake_kind is BrakeKind.PEDAL_EMULATOR:
            return brake_torque_nm(command.value) / nm_per_mps2
        return None


def _throttle_percent(command: ThrottleCommand) -> float | None:
    if command.unit is None:
        return None
    return 100 * (command.value if command.unit is PedalUnit.PERCENT else throttle_fraction(command.value))
