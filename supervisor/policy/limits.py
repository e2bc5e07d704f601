"""Does the arithmetic of the policy's limits. Steering angles are in degrees at the steering wheel."""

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
    throttle_pedal,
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
# The shape of an MKZ's response, from its table in DataspeedInc/apollo; the air's drag is a typical saloon's.
# Another car's difference is measured while it drives, with the slope.
CREEP_MPS2, CREEP_FADES_MPS, ENGINE_BRAKING_MPS2 = 0.5, 2.2, 0.15
ROLLING_DRAG_MPS2, AIR_DRAG_PER_M = 0.1, 0.00025
LAUNCH_SHARE, LAUNCH_ENDS_MPS, MAX_PUSH_MPS2 = 0.6, 2.4, 3.5
FIRM_PEDAL_FROM_MPS2, FIRM_PEDAL_GAIN = 2.6, 1.4


def clamp(value: float, lowest: float, highest: float) -> float:
    return lowest if value < lowest else highest if value > highest else value


class Envelope:
    """LIM-1, LIM-2. A bicycle model: road angle = atan(a x (wheelbase / v² + understeer))."""

    def __init__(self, steering: schema.Steering, vehicle: schema.Vehicle) -> None:
        self._max_angle_deg, self._max_rate_degps = steering.max_angle_deg, steering.max_rate_degps
        self._max_accel_mps2 = steering.max_lateral_accel_mps2
        self._max_jerk_mps3 = steering.max_lateral_jerk_mps3
        self._excess_mps2 = steering.max_lateral_accel_mps2 * steering.excess_ratio
        self._tolerance_deg = steering.following_tolerance_deg
        self._wheelbase_m = vehicle.wheelbase_m
        self._ratio = vehicle.steering_ratio
        self._understeer = vehicle.understeer_rad_per_mps2

    def max_angle_deg(self, speed_mps: float) -> float:
        angle_deg = self._angle_for_accel(self._max_accel_mps2, speed_mps)
        # Down to the wire's 0.1 degree, so that rounding cannot leave the envelope.
        return math.floor(min(angle_deg, self._max_angle_deg) * 10) / 10

    def max_rate_degps(self, speed_mps: float) -> float:
        rate_degps = self._angle_for_accel(self._max_jerk_mps3, speed_mps)
        return min(rate_degps, self._max_rate_degps)

    def is_excessive(self, angle_deg: float, speed_mps: float) -> bool:
        """Asking past the end stop is no excess: only the part that the wheel could reach counts."""
        return min(abs(angle_deg), self._max_angle_deg) > self._angle_for_accel(self._excess_mps2, speed_mps)

    def following_tolerance_deg(self, speed_mps: float) -> float:
        angle_deg = self._angle_for_accel(FOLLOWING_TOLERANCE_MPS2, speed_mps)
        return clamp(angle_deg, MIN_FOLLOWING_TOLERANCE_DEG, self._tolerance_deg)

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
        self._nm_per_mps2, self._response = brake.torque_nm_per_mps2, brake.response
        self._firm_gain = FIRM_PEDAL_GAIN if self.is_pedal else 1.0
        self._full_mps2 = MAX_BRAKE_TORQUE_NM / self._nm_per_mps2 if self.is_pedal else MAX_DECEL_MPS2
        self.max_mps2 = max_mps2 = min(brake.max_decel_mps2, self._full_mps2)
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

    def achieved_mps2(self, effort_mps2: float) -> float:
        """What the car should make of an effort. A pedal brakes harder than in proportion once it is firm."""
        return self._response * (
            effort_mps2 + (self._firm_gain - 1) * max(effort_mps2 - FIRM_PEDAL_FROM_MPS2, 0)
        )

    def needed_mps2(self, achieved_mps2: float) -> float:
        """The inverse of `achieved_mps2`, inside the brake's limits."""
        effort_mps2 = achieved_mps2 / self._response
        effort_mps2 -= (1 - 1 / self._firm_gain) * max(effort_mps2 - FIRM_PEDAL_FROM_MPS2, 0)
        return clamp(effort_mps2, 0.0, self.max_mps2)

    def torque_nm(self, decel_mps2: float) -> float:
        return decel_mps2 * self._nm_per_mps2

    def output_mps2(self, report: BrakeReport) -> float:
        return self.reported_mps2(report.output)

    def surplus_mps2(self, report: BrakeReport) -> float:
        """Braking that the module adds to its command, as it does for the external brake input."""
        if report.output == report.command:  # The usual case, and the pedal map is slow.
            return 0.0
        return self.reported_mps2(report.output) - self.reported_mps2(report.command)

    def reported_mps2(self, value: float) -> float:
        return brake_torque_nm(value) / self._nm_per_mps2 if self.is_pedal else value


class ThrottleScale:
    """CAR-6. The throttle as an acceleration."""

    def __init__(self, throttle: schema.Throttle) -> None:
        self._full_mps2, self._power_w_per_kg = throttle.full_accel_mps2, throttle.full_power_w_per_kg

    def gain_mps2(self, speed_mps: float) -> float:
        """Per unit of throttle."""
        is_limited_by_power = self._full_mps2 * speed_mps > self._power_w_per_kg
        gain_mps2 = self._power_w_per_kg / speed_mps if is_limited_by_power else self._full_mps2
        if speed_mps < LAUNCH_ENDS_MPS:
            gain_mps2 *= LAUNCH_SHARE + (1 - LAUNCH_SHARE) * speed_mps / LAUNCH_ENDS_MPS
        return gain_mps2

    def push_mps2(self, fraction: float, speed_mps: float) -> float:
        return min(fraction * self.gain_mps2(speed_mps), MAX_PUSH_MPS2) if fraction else 0.0


def coasting_mps2(speed_mps: float, engine_sign: int) -> float:
    """On a level road with no pedal. `engine_sign` is 1 if the car moves with its gear, -1 against, or 0."""
    drag_mps2 = ROLLING_DRAG_MPS2 + AIR_DRAG_PER_M * speed_mps * speed_mps
    if engine_sign <= 0:
        return engine_sign * CREEP_MPS2 - drag_mps2
    creep_mps2 = (CREEP_MPS2 + ENGINE_BRAKING_MPS2) * math.exp(-speed_mps / CREEP_FADES_MPS)
    return creep_mps2 - ENGINE_BRAKING_MPS2 - drag_mps2


def brake_value(command: Brake) -> tuple[str, float]:
    """The name and the value of the one field that is set."""
    for unit, value in command.__dict__.items():
        if value is not None:
            return unit, value
    raise ValueError("a Brake needs one unit")


def throttle_share(command: Throttle) -> float:
    return throttle_fraction(command.pedal) if command.pedal is not None else command.fraction or 0.0


def throttle_at(fraction: float, like: Throttle) -> Throttle:
    """This much throttle, in the unit of another command."""
    return Throttle(fraction=fraction) if like.pedal is None else Throttle(pedal=throttle_pedal(fraction))
