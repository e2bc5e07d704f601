"""Converts between commands and the policy's units, sharing no arithmetic with the core."""

import math

from ....policy import Brake, Policy, Throttle
from ....protocol import (
    MAX_BRAKE_TORQUE_NM,
    MAX_DECEL_MPS2,
    BrakeCommand,
    BrakeKind,
    PedalUnit,
    ThrottleCommand,
    brake_torque_nm,
    throttle_fraction,
)
from ....sim import CarConfig


class Units:
    def __init__(self, policy: Policy, car: CarConfig) -> None:
        self._steering = policy.steering
        # A policy that refuses the platform never engages, so the car's own geometry may stand in.
        self._geometry = getattr(policy.vehicles, str(car.platform)) or car
        # The ULC turns a curvature into an angle by geometry alone.
        self._understeer = 0.0 if policy.axes.steering == "ulc" else self._geometry.understeer_rad_per_mps2
        self._nm_per_mps2 = policy.brake.torque_nm_per_mps2
        is_pedal = car.brake_kind is BrakeKind.PEDAL_EMULATOR
        self._full_mps2 = MAX_BRAKE_TORQUE_NM / self._nm_per_mps2 if is_pedal else MAX_DECEL_MPS2
        self.max_brake_mps2 = min(policy.brake.max_decel_mps2, self._full_mps2)

    def angle_deg(self, curvature_per_m: float, speed_mps: float) -> float:
        road_rad = math.atan(curvature_per_m * self._length_m(speed_mps))
        return math.degrees(road_rad) * self._geometry.steering_ratio

    def curvature_per_m(self, angle_deg: float, speed_mps: float) -> float:
        return math.tan(math.radians(angle_deg) / self._geometry.steering_ratio) / self._length_m(speed_mps)

    def angle_for_accel_deg(self, accel_mps2: float, speed_mps: float) -> float:
        return self.angle_deg(accel_mps2 / max(speed_mps**2, 1e-6), speed_mps)

    def max_angle_deg(self, speed_mps: float) -> float:
        limits = self._steering
        return min(limits.max_angle_deg, self.angle_for_accel_deg(limits.max_lateral_accel_mps2, speed_mps))

    def max_rate_degps(self, speed_mps: float) -> float:
        limits = self._steering
        return min(limits.max_rate_degps, self.angle_for_accel_deg(limits.max_lateral_jerk_mps3, speed_mps))

    def asked_brake_mps2(self, brake: Brake) -> float:
        """Saturated."""
        torque_nm = (brake.torque_nm or 0.0) + brake_torque_nm(brake.pedal or 0.0)
        asked = (brake.decel_mps2 or 0.0) + (brake.fraction or 0.0) * self._full_mps2
        return min(asked + torque_nm / self._nm_per_mps2, self.max_brake_mps2)

    def sent_brake_mps2(self, command: BrakeCommand) -> float:
        if command.unit is PedalUnit.DECEL:
            return command.value
        torque_nm = command.value if command.unit is PedalUnit.TORQUE else brake_torque_nm(command.value)
        return torque_nm / self._nm_per_mps2

    def _length_m(self, speed_mps: float) -> float:
        return self._geometry.wheelbase_m + self._understeer * speed_mps**2


def asked_throttle(throttle: Throttle) -> float:
    return (throttle.fraction or 0.0) + throttle_fraction(throttle.pedal or 0.0)


def sent_throttle(command: ThrottleCommand) -> float:
    return command.value if command.unit is PedalUnit.PERCENT else throttle_fraction(command.value)
