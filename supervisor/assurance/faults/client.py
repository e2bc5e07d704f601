"""Drives the simulated car as a sound client would, until it is made to fail.

It knows the car's true speed, as a stack with its own localisation does, and never reads the status.
"""

import math
from typing import Literal

from ...policy import Brake, Command, Shift, Steer, Throttle, Ulc
from ...protocol import Gear
from ...sim import SimulatedCar
from ...sim.response import drag_mps2, idle_mps2, throttle_for
from .setup import Setup
from .situations import Intent, Situation

Failure = Literal["dead", "frozen", "full_throttle", "full_lock", "swerving", "shifting"]

_SPEED_GAIN_PER_S = 0.8
_COMFORT_MPS2 = 1.5
_FULL_LOCK_RAD = 8.0
_TIGHTEST_TURN_PER_M = 0.2
_ABSURD_SPEED_MPS = 80.0
_SWERVE_PERIOD_S = 2.0


class Client:
    def __init__(self, setup: Setup, situation: Situation, car: SimulatedCar) -> None:
        self._setup, self._axes, self._situation, self._car = setup, setup.policy.axes, situation, car
        self._gear_asked: Gear | None = None
        self._last: list[Command] = []
        self.failure: Failure | None = None

    def commands(self, now: float) -> list[Command]:
        intent = self._situation.intent_at(now)
        if self._axes.pedals == "none":
            self._car.driver.press_throttle(throttle_for(self._effort_mps2(intent), self._car.speed_mps))
        if self.failure == "dead":
            return []
        if self.failure == "frozen":
            return self._last
        self._last = self._steady_commands(intent, now)
        return [*self._last, *self._shifts(intent)]

    def _steady_commands(self, intent: Intent, now: float) -> list[Command]:
        axes, commands = self._axes, list[Command]()
        lock = self._lock(now)
        if axes.steering == "direct":
            commands.append(Steer(angle_rad=lock * _FULL_LOCK_RAD or self._wheel_angle_rad(intent)))
        if axes.pedals == "direct":
            commands += self._pedals(intent)
        if "ulc" in (axes.steering, axes.pedals):
            curvature_per_m = lock * _TIGHTEST_TURN_PER_M or self._steered_curvature_per_m(intent)
            commands.append(
                Ulc(
                    speed_mps=self._ulc_speed_mps(intent) if axes.pedals == "ulc" else 0.0,
                    curvature_per_m=curvature_per_m if axes.steering == "ulc" else None,
                    shift=axes.pedals == "ulc" and (intent.gear is not None or self.failure == "shifting"),
                )
            )
        return commands

    def _lock(self, now: float) -> int:
        if self.failure == "swerving":
            return 1 if (now - self._situation.fault_at_s) % _SWERVE_PERIOD_S < _SWERVE_PERIOD_S / 2 else -1
        return int(self.failure == "full_lock")

    def _steered_curvature_per_m(self, intent: Intent) -> float:
        """What to steer for, so that the understeering car keeps to its curve at any speed."""
        return intent.curvature_per_m * self._setup.understeer_factor(self._car.speed_mps)

    def _wheel_angle_rad(self, intent: Intent) -> float:
        config = self._car.config
        return config.steering_ratio * math.atan(self._steered_curvature_per_m(intent) * config.wheelbase_m)

    def _effort_mps2(self, intent: Intent) -> float:
        """What the pedals must add to reach the speed, allowing for their lag."""
        car = self._car
        speed_mps = abs(car.speed_mps)
        coming_mps = speed_mps + math.copysign(1, car.speed_mps) * car.accel_mps2 * car.config.throttle_lag_s
        wanted_mps2 = _SPEED_GAIN_PER_S * (abs(intent.speed_mps) - coming_mps)
        return (
            max(-_COMFORT_MPS2, min(_COMFORT_MPS2, wanted_mps2)) + drag_mps2(speed_mps) - idle_mps2(speed_mps)
        )

    def _pedals(self, intent: Intent) -> list[Command]:
        if self.failure == "full_throttle":
            return [Brake(decel_mps2=0), Throttle(fraction=1)]
        effort_mps2 = -intent.brake_mps2 or self._effort_mps2(intent)
        fraction = throttle_for(effort_mps2, self._car.speed_mps)
        return [Brake(decel_mps2=max(0.0, -effort_mps2)), Throttle(fraction=fraction)]

    def _ulc_speed_mps(self, intent: Intent) -> float:
        if self.failure == "full_throttle":
            return self._situation.direction * _ABSURD_SPEED_MPS
        return -intent.speed_mps if self.failure == "shifting" else intent.speed_mps

    def _shifts(self, intent: Intent) -> list[Command]:
        if self._axes.pedals != "direct":
            return []
        if self.failure == "shifting":
            return [Shift(gear=Gear.PARK)]
        if intent.gear is None or intent.gear is self._gear_asked:
            return []
        self._gear_asked = intent.gear
        return [Shift(gear=intent.gear)]
