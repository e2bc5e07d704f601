"""The policy's limits as arithmetic. Steering angles are in degrees at the steering wheel."""

import math
from typing import NamedTuple

from ..protocol import (
    MAX_BRAKE_PEDAL,
    MAX_BRAKE_TORQUE_NM,
    MAX_DECEL_MPS2,
    PEDAL_AT_REST,
    BrakeKind,
    BrakeReport,
    brake_pedal,
    brake_torque_nm,
    throttle_fraction,
)
from . import schema
from .commands import Brake, Throttle

# At rest every lateral limit is infinite. This keeps the arithmetic finite and changes no result.
SLOWEST_MPS = 0.01
# The wheel may be off its command by as much as gives this lateral acceleration, and always by 5 degrees.
FOLLOWING_TOLERANCE_MPS2 = 1.0
MIN_FOLLOWING_TOLERANCE_DEG = 5.0
# Radians and back must not move a command across a limit.
ROUNDING_DEG = 1e-9


def clamp(value: float, lowest: float, highest: float) -> float:
    return lowest if value < lowest else highest if value > highest else value


class Envelope:
    """LIM-1, LIM-2. A bicycle model: road angle = atan(a x (wheelbase / v² + understeer))."""

    def __init__(self, steering: schema.Steering, vehicle: schema.Vehicle) -> None:
        self._limits = steering
        self._wheelbase_m = vehicle.wheelbase_m
        self._ratio = vehicle.steering_ratio
        self._understeer = vehicle.understeer_rad_per_mps2

    def max_angle_deg(self, speed_mps: float) -> float:
        angle_deg = self._angle_for_accel(self._limits.max_lateral_accel_mps2, speed_mps)
        # Down to the wire's 0.1 degree, so that rounding cannot leave the envelope.
        return math.floor(min(angle_deg, self._limits.max_angle_deg) * 10) / 10

    def max_rate_degps(self, speed_mps: float) -> float:
        rate_degps = self._angle_for_accel(self._limits.max_lateral_jerk_mps3, speed_mps)
        return min(rate_degps, self._limits.max_rate_degps)

    def is_excessive(self, angle_deg: float, speed_mps: float) -> bool:
        """Asking past the end stop is no excess: only the part that the wheel could reach counts."""
        excess_mps2 = self._limits.max_lateral_accel_mps2 * self._limits.excess_ratio
        return min(abs(angle_deg), self._limits.max_angle_deg) > self._angle_for_accel(excess_mps2, speed_mps)

    def following_tolerance_deg(self, speed_mps: float) -> float:
        angle_deg = self._angle_for_accel(FOLLOWING_TOLERANCE_MPS2, speed_mps)
        return clamp(angle_deg, MIN_FOLLOWING_TOLERANCE_DEG, self._limits.following_tolerance_deg)

    def angle_deg(self, curvature_per_m: float, speed_mps: float) -> float:
        return math.degrees(math.atan(curvature_per_m * self._effective_wheelbase_m(speed_mps))) * self._ratio

    def curvature_per_m(self, angle_deg: float, speed_mps: float) -> float:
        return math.tan(math.radians(angle_deg / self._ratio)) / self._effective_wheelbase_m(speed_mps)

    def _angle_for_accel(self, accel_mps2: float, speed_mps: float) -> float:
        speed_squared = speed_mps * speed_mps or SLOWEST_MPS**2
        road_rad = math.atan(accel_mps2 * (self._wheelbase_m / speed_squared + self._understeer))
        return math.degrees(road_rad) * self._ratio

    def _effective_wheelbase_m(self, speed_mps: float) -> float:
        return self._wheelbase_m + self._understeer * speed_mps**2


class BrakeEffort(NamedTuple):
    decel_mps2: float
    pedal: float | None = None
    """A raw position that the client gave. It goes out as it came, since the pedal map is approximate."""


NO_BRAKE = BrakeEffort(0.0)


class BrakeScale:
    """LIM-4. Every brake unit as a deceleration, for one kind of brake module."""

    def __init__(self, brake: schema.Brake, kind: BrakeKind | None) -> None:
        self.is_pedal = kind is BrakeKind.PEDAL_EMULATOR
        self._nm_per_mps2 = brake.torque_nm_per_mps2
        self._full_mps2 = MAX_BRAKE_TORQUE_NM / self._nm_per_mps2 if self.is_pedal else MAX_DECEL_MPS2
        max_mps2 = min(brake.max_decel_mps2, self._full_mps2)
        max_torque_nm = self.torque_nm(max_mps2)
        is_floored = max_mps2 >= MAX_BRAKE_TORQUE_NM / self._nm_per_mps2
        self._highest = {
            "decel_mps2": max_mps2,
            "fraction": max_mps2 / self._full_mps2,
            "torque_nm": max_torque_nm,
            "pedal": MAX_BRAKE_PEDAL if is_floored else brake_pedal(max_torque_nm),
        }

    def saturate(self, command: Brake) -> Brake:
        """The command itself if it is within the limit, else the limit in the command's unit."""
        unit, asked = brake_value(command)
        return command if asked <= self._highest[unit] else Brake(**{unit: self._highest[unit]})

    def effort(self, command: Brake) -> BrakeEffort:
        unit, value = brake_value(command)
        if unit == "pedal":
            return BrakeEffort(brake_torque_nm(value) / self._nm_per_mps2, max(value, PEDAL_AT_REST))
        if unit == "torque_nm":
            return BrakeEffort(value / self._nm_per_mps2)
        return BrakeEffort(value * self._full_mps2 if unit == "fraction" else value)

    def torque_nm(self, decel_mps2: float) -> float:
        return decel_mps2 * self._nm_per_mps2

    def output_mps2(self, report: BrakeReport) -> float:
        return self._reported_mps2(report.output)

    def surplus_mps2(self, report: BrakeReport) -> float:
        """Braking that the module adds to its command, as it does for the external brake input."""
        if report.output == report.command:  # The usual case, and the pedal map is slow.
            return 0.0
        return self._reported_mps2(report.output) - self._reported_mps2(report.command)

    def _reported_mps2(self, value: float) -> float:
        return brake_torque_nm(value) / self._nm_per_mps2 if self.is_pedal else value


def brake_value(command: Brake) -> tuple[str, float]:
    """The name and the value of the one field that is set."""
    for unit, value in command.__dict__.items():
        if value is not None:
            return unit, value
    raise ValueError("a Brake needs one unit")


def throttle_share(command: Throttle) -> float:
    return throttle_fraction(command.pedal) if command.pedal is not None else command.fraction or 0.0
