"""Moves the car: a bicycle model with understeer, on a road of any slope."""

import math

from ..protocol import BrakeKind, Gear
from .config import CarConfig
from .faults import Faults
from .response import Lag, drag_mps2, idle_mps2, pedal_braking_mps2, throttle_mps2
from .timing import TICK_S

GRAVITY_MPS2 = 9.81

# Plausible for a large saloon rather than measured.
PARKING_BRAKE_MPS2 = 3.0
PARKING_PAWL_MPS2 = 6.0
HELD_MPS2 = 2.0
GRIP_MPS2 = 10.0
SPINNING_GRIP_MPS2 = 1.5

DIRECTION = {Gear.PARK: 0, Gear.REVERSE: -1, Gear.NEUTRAL: 0, Gear.DRIVE: 1, Gear.LOW: 1}


class Chassis:
    """It starts at the origin, heading along x (east). Left is positive."""

    def __init__(self, config: CarConfig, faults: Faults) -> None:
        self._config, self._faults = config, faults
        self.grade = config.grade
        # A car that starts at rest out of Park has been held until now, and its brakes take time to let go.
        was_held = not config.speed_mps and config.gear is not Gear.PARK
        self._brakes = Lag(config.brake_lag_s, HELD_MPS2 + abs(self.downhill_mps2) if was_held else 0.0)
        self._engine = Lag(config.throttle_lag_s)
        self.speed_mps = config.speed_mps
        self.accel_mps2 = 0.0
        self.push_mps2 = 0.0
        self.lateral_accel_mps2 = 0.0
        self.yaw_rate_radps = 0.0
        self.heading_rad = 0.0
        self.x_m = 0.0
        self.y_m = 0.0
        self.rolled_m = 0.0
        self.odometer_m = 0.0

    @property
    def downhill_mps2(self) -> float:
        """Gravity's pull along the car, positive forwards."""
        return -GRAVITY_MPS2 * self.grade / math.hypot(1.0, self.grade)

    @property
    def braking_mps2(self) -> float:
        """The pressure that has built up in the brakes, as the deceleration that it should give."""
        return self._brakes.value

    @property
    def engine_fraction(self) -> float:
        return self._engine.value

    def drive(self, gear: Gear, throttle: float, braking_mps2: float, parking_brake: bool) -> None:
        before = self.speed_mps
        self.push_mps2 = self._push_mps2(DIRECTION[gear], self._engine.follow(throttle))
        friction = drag_mps2(before) + self._achieved_braking_mps2(self._brakes.follow(braking_mps2))
        if parking_brake:
            friction += PARKING_BRAKE_MPS2
        if gear is Gear.PARK:
            friction += PARKING_PAWL_MPS2
        # Friction stops a car and never reverses it.
        pushed = before + (self.push_mps2 + self.downhill_mps2) * TICK_S
        left = abs(pushed) - min(friction, GRIP_MPS2) * TICK_S
        self.speed_mps = math.copysign(left, pushed) if left > 0 else 0.0
        self.accel_mps2 = (self.speed_mps - before) / TICK_S

    def _push_mps2(self, direction: int, throttle: float) -> float:
        push = idle_mps2(direction * self.speed_mps)
        if throttle:
            push += self._config.throttle_strength * throttle_mps2(throttle, self.speed_mps)
        if self._faults.injected.wheel_slip_mps:
            push = min(push, SPINNING_GRIP_MPS2)
        return direction * push

    def _achieved_braking_mps2(self, nominal_mps2: float) -> float:
        config, injected = self._config, self._faults.injected
        by_pedal = config.brake_kind is BrakeKind.PEDAL_EMULATOR
        achieved = pedal_braking_mps2(nominal_mps2) if by_pedal else nominal_mps2
        achieved *= config.brake_strength * injected.faded_brake_strength
        return achieved if injected.abs_grip_mps2 is None else min(achieved, injected.abs_grip_mps2)

    def steer(self, wheel_angle_deg: float) -> None:
        speed, config = self.speed_mps, self._config
        if not speed:
            self.lateral_accel_mps2 = self.yaw_rate_radps = 0.0
            return
        road_angle_rad = math.radians(wheel_angle_deg) / config.steering_ratio
        curvature = math.tan(road_angle_rad) / (
            config.wheelbase_m + config.understeer_rad_per_mps2 * speed**2
        )
        self.lateral_accel_mps2 = max(-GRIP_MPS2, min(GRIP_MPS2, curvature * speed**2))
        self.yaw_rate_radps = self.lateral_accel_mps2 / speed
        self.heading_rad += self.yaw_rate_radps * TICK_S
        step_m = speed * TICK_S
        self.x_m += step_m * math.cos(self.heading_rad)
        self.y_m += step_m * math.sin(self.heading_rad)
        self.rolled_m += step_m
        self.odometer_m += abs(step_m)
