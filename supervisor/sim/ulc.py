"""The Universal Lat/Lon Controller: speed and yaw in, pedal, steering and gear commands out.

The interface, limits and defaults are the datasheet's. The control law is not published, so this one
is merely plausible. It knows the slope and the car, where a real one would learn them.
"""

import math

from ..protocol import (
    COMMAND_PERIOD_S,
    COMMAND_TIMEOUT_S,
    MAX_WHEEL_ANGLE_DEG,
    BrakeCommand,
    BrakeKind,
    Gear,
    GearCommand,
    PedalUnit,
    SteeringCommand,
    ThrottleCommand,
    UlcCommand,
    UlcConfig,
    throttle_pedal,
)
from .chassis import DIRECTION, Chassis
from .config import CarConfig
from .pedals import Pedals
from .response import drag_mps2, idle_mps2, throttle_for
from .shifter import Shifter
from .steering import DEFAULT_RATE_DEGPS, Steering
from .timing import expired

CONFIG_TIMEOUT_S = 1.0
SPEED_RANGE_MPS = (-7.0, 45.0)
ACCEL_RANGE_MPS2 = (0.3, 3.0)
DECEL_RANGE_MPS2, DEFAULT_DECEL_MPS2 = (0.3, 6.0), 1.5
LATERAL_RANGE_MPS2, DEFAULT_LATERAL_MPS2 = (1.0, 12.75), 4.0
YAW_ACCEL_RANGE_RADPS2, DEFAULT_YAW_ACCEL_RADPS2 = (0.5, 5.1), 1.0

# Assumed.
SPEED_GAIN_PER_S = 1.0
MAX_SPEED_ERROR_MPS = 1.0
HOLD_MPS2 = 1.5
BRAKING_MPS2 = 0.1
SLOWEST_FOR_YAW_MPS = 0.5
SHIFT_RETRY_S = 0.25

Output = BrakeCommand | ThrottleCommand | SteeringCommand | GearCommand


def _clamp(value: float, limits: tuple[float, float]) -> float:
    return max(limits[0], min(limits[1], value))


def _default_accel_mps2(speed_mps: float) -> float:
    """Stands in for the unpublished speed-dependent table."""
    return max(0.8, 2.0 - 0.05 * abs(speed_mps))


class Ulc:
    def __init__(
        self, config: CarConfig, chassis: Chassis, pedals: Pedals, steering: Steering, shifter: Shifter
    ) -> None:
        self._car, self._chassis, self._shifter = config, chassis, shifter
        self._brake, self._throttle, self._steering = pedals.brake, pedals.throttle, steering.module
        self.power_up()

    def power_up(self) -> None:
        self.command = UlcCommand(yaw_rate_radps=0.0)
        self.timeout = True
        self.pedals_enabled = self.steering_enabled = False
        self.pedals_preempted = self.steering_preempted = False
        self.speed_reference_mps = self.accel_reference_mps2 = 0.0
        self.limits = UlcConfig()
        self._commanded_at: float | None = None
        self._configured_at: float | None = None
        self._shifted_at: float | None = None

    @property
    def active(self) -> bool:
        return self.pedals_enabled or self.steering_enabled

    @property
    def override(self) -> bool:
        return self._brake.latched or self._steering.latched

    @property
    def max_angle_deg(self) -> float:
        limit = _clamp(self.limits.lateral_accel_mps2 or DEFAULT_LATERAL_MPS2, LATERAL_RANGE_MPS2)
        return min(MAX_WHEEL_ANGLE_DEG, self._wheel_angle_deg(limit / self._speed_for_yaw_mps**2))

    @property
    def max_rate_degps(self) -> float:
        limit = _clamp(self.limits.yaw_accel_radps2 or DEFAULT_YAW_ACCEL_RADPS2, YAW_ACCEL_RANGE_RADPS2)
        road_rate_radps = limit * self._car.wheelbase_m / self._speed_for_yaw_mps
        return min(DEFAULT_RATE_DEGPS, math.degrees(road_rate_radps) * self._car.steering_ratio)

    @property
    def _speed_for_yaw_mps(self) -> float:
        return max(abs(self._chassis.speed_mps), SLOWEST_FOR_YAW_MPS)

    @property
    def _coming_speed_mps(self) -> float:
        """The speed by the time that a pedal moved now takes effect. Braking ends at rest."""
        speed_mps, accel_mps2 = self._chassis.speed_mps, self._chassis.accel_mps2
        lag_s = (
            self._car.brake_lag_s if self._chassis.braking_mps2 > BRAKING_MPS2 else self._car.throttle_lag_s
        )
        coming_mps = speed_mps + accel_mps2 * lag_s
        return coming_mps if coming_mps * speed_mps > 0 else 0.0

    def accept(self, command: UlcCommand, now: float) -> None:
        self.command, self._commanded_at = command, now

    def configure(self, limits: UlcConfig, now: float) -> None:
        self.limits, self._configured_at = limits, now

    def control(self, now: float, *, may_run: bool) -> list[Output]:
        """Run one 20 ms cycle, and give the commands to send."""
        command, had_pedals, had_steering = self.command, self.pedals_enabled, self.steering_enabled
        self.timeout = expired(self._commanded_at, now, COMMAND_TIMEOUT_S)
        if self._configured_at is not None and expired(self._configured_at, now, CONFIG_TIMEOUT_S):
            self.limits, self._configured_at = UlcConfig(), None
        overridden = (command.pedals and self._brake.override) or (
            command.steering and self._steering.override
        )
        running = may_run and not self.timeout and not overridden
        pedals_taken = any(
            not expired(module.directly_commanded_at, now, COMMAND_TIMEOUT_S)
            for module in (self._brake, self._throttle)
        )
        steering_taken = not expired(self._steering.directly_commanded_at, now, COMMAND_TIMEOUT_S)
        self.pedals_preempted = running and command.pedals and pedals_taken
        self.pedals_enabled = running and command.pedals and not pedals_taken
        self.steering_preempted = running and command.steering and steering_taken
        self.steering_enabled = running and command.steering and not steering_taken

        outputs: list[Output] = []
        if self.pedals_enabled:
            outputs += self._regulate_speed(now)
        else:
            self.speed_reference_mps, self.accel_reference_mps2 = self._chassis.speed_mps, 0.0
            if had_pedals and not pedals_taken:
                outputs += [BrakeCommand(from_ulc=True), ThrottleCommand(from_ulc=True)]
        if self.steering_enabled:
            outputs.append(self._steer())
        elif had_steering and not steering_taken:
            outputs.append(SteeringCommand(angle_deg=0.0, from_ulc=True))
        return outputs

    def _regulate_speed(self, now: float) -> list[Output]:
        speed_mps, car = self._chassis.speed_mps, self._car
        wanted_mps = _clamp(self.command.speed_mps, SPEED_RANGE_MPS)
        direction = DIRECTION[self._shifter.gear]
        in_gear = wanted_mps * direction > 0 and self._shifter.shifting_to is None
        if not speed_mps and self.speed_reference_mps * direction < 0:  # Left over from the other gear.
            self.speed_reference_mps = 0.0
        self._move_reference(wanted_mps if in_gear else 0.0)

        heading = math.copysign(1.0, speed_mps or direction)
        error_mps = self.speed_reference_mps - self._coming_speed_mps
        accel_mps2 = self.accel_reference_mps2 + SPEED_GAIN_PER_S * error_mps
        coasting_mps2 = self._chassis.downhill_mps2 + direction * idle_mps2(direction * speed_mps)
        effort_mps2 = heading * (accel_mps2 - coasting_mps2) + drag_mps2(speed_mps)
        if not in_gear and not self.speed_reference_mps:
            effort_mps2 = min(effort_mps2, -HOLD_MPS2 - abs(self._chassis.downhill_mps2))
        throttle = (
            throttle_for(effort_mps2 / car.throttle_strength, speed_mps) if heading == direction else 0.0
        )
        outputs: list[Output] = [
            self._brake_command(max(0.0, -effort_mps2) / car.brake_strength),
            ThrottleCommand(value=throttle_pedal(throttle), unit=PedalUnit.PEDAL, enable=True, from_ulc=True),
        ]
        if wanted_mps and not in_gear and self._may_shift(now):
            self._shifted_at = now
            outputs.append(GearCommand(gear=Gear.DRIVE if wanted_mps > 0 else Gear.REVERSE, from_ulc=True))
        return outputs

    def _move_reference(self, target_mps: float) -> None:
        speed_mps = self._coming_speed_mps
        window = (speed_mps - MAX_SPEED_ERROR_MPS, speed_mps + MAX_SPEED_ERROR_MPS)
        reference_mps = _clamp(self.speed_reference_mps, window)
        if (target_mps - reference_mps) * reference_mps >= 0:
            limit = _clamp(self.limits.accel_mps2 or _default_accel_mps2(speed_mps), ACCEL_RANGE_MPS2)
        else:
            limit = _clamp(self.limits.decel_mps2 or DEFAULT_DECEL_MPS2, DECEL_RANGE_MPS2)
        reach_mps = limit * COMMAND_PERIOD_S
        self.speed_reference_mps = _clamp(target_mps, (reference_mps - reach_mps, reference_mps + reach_mps))
        self.accel_reference_mps2 = (self.speed_reference_mps - reference_mps) / COMMAND_PERIOD_S

    def _may_shift(self, now: float) -> bool:
        return (
            self.command.shift
            and (self.command.leave_park or self._shifter.gear is not Gear.PARK)
            and not self._chassis.speed_mps
            and self._chassis.braking_mps2 > HOLD_MPS2 / 2
            and self._shifter.shifting_to is None
            and expired(self._shifted_at, now, SHIFT_RETRY_S)
        )

    def _brake_command(self, decel_mps2: float) -> BrakeCommand:
        if self._car.brake_kind is BrakeKind.ACC_AEB:
            return BrakeCommand(value=round(decel_mps2, 2), unit=PedalUnit.DECEL, enable=True, from_ulc=True)
        torque_nm = round(decel_mps2 * self._car.brake_nm_per_mps2)
        return BrakeCommand(value=torque_nm, unit=PedalUnit.TORQUE, enable=True, from_ulc=True)

    def _steer(self) -> SteeringCommand:
        curvature_per_m = self.command.curvature_per_m
        if curvature_per_m is None:
            speed_mps = math.copysign(self._speed_for_yaw_mps, self._chassis.speed_mps)
            curvature_per_m = (self.command.yaw_rate_radps or 0.0) / speed_mps
        limit_deg = self.max_angle_deg
        angle_deg = _clamp(self._wheel_angle_deg(curvature_per_m), (-limit_deg, limit_deg))
        return SteeringCommand(
            angle_deg=round(angle_deg, 1), rate_degps=round(self.max_rate_degps), enable=True, from_ulc=True
        )

    def _wheel_angle_deg(self, curvature_per_m: float) -> float:
        return math.degrees(math.atan(curvature_per_m * self._car.wheelbase_m)) * self._car.steering_ratio
