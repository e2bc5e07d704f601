"""The car itself: a bicycle model with understeer, on a flat road."""

import math

from ..protocol import Gear
from .config import CarConfig
from .timing import TICK_S

# Plausible for a large saloon rather than measured.
FULL_THROTTLE_MPS2 = 4.0
FULL_POWER_W_PER_KG = 80.0
CREEP_MPS2 = 0.6
CREEP_ENDS_MPS = 2.0
ROLLING_DRAG_MPS2 = 0.1
AIR_DRAG_PER_M = 0.00025
PARKING_BRAKE_MPS2 = 3.0
PARKING_PAWL_MPS2 = 6.0
BRAKE_LAG_S = 0.06
GRIP_MPS2 = 10.0

DIRECTION = {Gear.PARK: 0, Gear.REVERSE: -1, Gear.NEUTRAL: 0, Gear.DRIVE: 1, Gear.LOW: 1}


def full_throttle_mps2(speed_mps: float) -> float:
    return min(FULL_THROTTLE_MPS2, FULL_POWER_W_PER_KG / max(abs(speed_mps), 1.0))


def creep_mps2(speed_mps: float) -> float:
    return CREEP_MPS2 * max(0.0, 1.0 - abs(speed_mps) / CREEP_ENDS_MPS)


def drag_mps2(speed_mps: float) -> float:
    return ROLLING_DRAG_MPS2 + AIR_DRAG_PER_M * speed_mps * speed_mps


class Chassis:
    """It starts at the origin, heading along x (east). Left is positive."""

    def __init__(self, config: CarConfig) -> None:
        self._config = config
        self.speed_mps = config.speed_mps
        self.accel_mps2 = 0.0
        self.push_mps2 = 0.0
        self.braking_mps2 = 0.0
        self.lateral_accel_mps2 = 0.0
        self.yaw_rate_radps = 0.0
        self.heading_rad = 0.0
        self.x_m = 0.0
        self.y_m = 0.0
        self.rolled_m = 0.0
        self.odometer_m = 0.0

    def drive(self, gear: Gear, throttle: float, braking_mps2: float, parking_brake: bool) -> None:
        before = self.speed_mps
        self.braking_mps2 += (braking_mps2 - self.braking_mps2) * TICK_S / BRAKE_LAG_S
        self.push_mps2 = DIRECTION[gear] * (creep_mps2(before) + throttle * full_throttle_mps2(before))
        friction = drag_mps2(before) + self.braking_mps2
        if parking_brake:
            friction += PARKING_BRAKE_MPS2
        if gear is Gear.PARK:
            friction += PARKING_PAWL_MPS2
        # Friction stops a car and never reverses it.
        pushed = before + self.push_mps2 * TICK_S
        left = abs(pushed) - min(friction, GRIP_MPS2) * TICK_S
        self.speed_mps = math.copysign(left, pushed) if left > 0 else 0.0
        self.accel_mps2 = (self.speed_mps - before) / TICK_S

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
