"""Remembers what the client has asked for, of those commands and requests that were accepted."""

import math

from ....policy import Accelerate, Brake, Command, Policy, Shift, Steer, Throttle, TurnSignal, Ulc
from ....protocol import Gear, Side
from ....sim import SimulatedCar
from ....sim.chassis import DIRECTION
from ..troubles import NEVER
from .units import Units, asked_throttle

# Slower than this, a yaw rate says little about the wheel.
SLOWEST_FOR_YAW_MPS = 1.0
# Slower than this, the angle for a yaw rate depends too much on how late the speed is.
EXACT_YAW_FROM_MPS = 6.0
HARD_STEERING_SHARE = 0.7


def turning_velocity_mps(car: SimulatedCar) -> float:
    """Yaw rate per unit of curvature."""
    is_backward = car.speed_mps < -SLOWEST_FOR_YAW_MPS or car.gear is Gear.REVERSE
    return max(abs(car.speed_mps), SLOWEST_FOR_YAW_MPS) * (-1 if is_backward else 1)


class ClientLog:
    def __init__(self, policy: Policy, car: SimulatedCar, units: Units, reports_direction: bool) -> None:
        self._policy, self._car, self._units = policy, car, units
        self._reports_direction = reports_direction
        self.requested_at: dict[str, float] = {}
        self.commanded_at = {
            axis: NEVER for axis in ("steering", "pedals") if getattr(policy.axes, axis) != "none"
        }
        self.angle_deg, self.rate_degps = 0.0, math.inf
        self.angle_doubt = 1.0
        """The factor by which a late speed may change the angle for a yaw rate."""
        self.steered_hard_at = NEVER
        """When it last asked for nearly all that the envelope allows, or more."""
        self.brake_mps2, self.brake_at = 0.0, NEVER
        self.throttle, self.throttle_at = 0.0, NEVER
        self.speed_mps = 0.0
        self.ulc: Ulc | None = None
        self.accel_mps2: float | None = None
        self.accel_at = self.accel_since = NEVER
        self.gear: Gear | None = None
        """That of an accepted shift, until the car is in it."""
        self.asked_gear: Gear | None = None
        """Accepted or not."""
        self.awaited_gear: Gear | None = None
        """One that the car must wait for, until it is in it. CAR-9."""
        self.gear_at = NEVER
        self.side = Side.NONE

    def note_denied(self, command: Command) -> None:
        if isinstance(command, Shift):
            self.asked_gear = command.gear

    def note(self, command: Command, now: float) -> None:
        if isinstance(command, Brake | Throttle):
            self.accel_mps2 = None
        if isinstance(command, Steer):
            self._steer(
                math.degrees(command.angle_rad), math.degrees(command.max_rate_radps or math.inf), now
            )
        elif isinstance(command, Brake):
            self.brake_mps2 = self._units.asked_brake_mps2(command)
            self.brake_at = self.commanded_at["pedals"] = now
        elif isinstance(command, Throttle):
            self.throttle = min(asked_throttle(command), self._policy.throttle.max_fraction)
            self.throttle_at = self.commanded_at["pedals"] = now
        elif isinstance(command, Accelerate):
            self._accelerate(command.accel_mps2, now)
        elif isinstance(command, Ulc):
            self._note_ulc(command, now)
        elif isinstance(command, Shift):
            self.gear = self.asked_gear = self.awaited_gear = command.gear
            self.gear_at = now
        elif isinstance(command, TurnSignal):
            self.side = command.side

    def begin_engagement(self, now: float, *, resumes: bool) -> None:
        """A command of this very instant came before it."""
        before = math.nextafter(now, NEVER)
        self.commanded_at = {axis: min(at, before) for axis, at in self.commanded_at.items()}
        self.brake_at, self.throttle_at = min(self.brake_at, before), min(self.throttle_at, before)
        self.gear = self.awaited_gear = self.accel_mps2 = None
        self.asked_gear = self.asked_gear if resumes else None

    @property
    def is_braking(self) -> bool:
        """A brake request stands until the next, or until it is stale and the throttle is asked for."""
        return (
            self.brake_mps2 > 0 and self.throttle_at < self.brake_at + self._policy.timing.command_timeout_s
        )

    def _accelerate(self, accel_mps2: float, now: float) -> None:
        """It takes the place of both pedals, and may use the whole throttle."""
        if accel_mps2 != self.accel_mps2:
            self.accel_mps2, self.accel_since = accel_mps2, now
        self.brake_mps2, self.throttle = 0.0, self._policy.throttle.max_fraction
        self.accel_at = self.throttle_at = self.commanded_at["pedals"] = now

    def _note_ulc(self, command: Ulc, now: float) -> None:
        axes, limits, speed_mps = self._policy.axes, self._policy.speed, self._car.speed_mps
        self.ulc = command
        if axes.pedals == "ulc":
            self.speed_mps = max(-limits.max_reverse_mps, min(limits.max_mps, command.speed_mps))
            self.commanded_at["pedals"] = now
        curvature_per_m = command.curvature_per_m
        if command.yaw_rate_radps is not None:
            curvature_per_m = command.yaw_rate_radps / turning_velocity_mps(self._car)
        if axes.steering == "ulc" and curvature_per_m is not None:
            self._steer(self._units.angle_deg(curvature_per_m, speed_mps), math.inf, now)
            is_exact = command.yaw_rate_radps is None or abs(speed_mps) > EXACT_YAW_FROM_MPS
            self.angle_doubt = 1.0 if is_exact else 2.0 if self._has_a_sure_direction() else math.inf

    def _has_a_sure_direction(self) -> bool:
        car = self._car
        stays_in_gear = (
            car.gear is car.config.gear and DIRECTION[car.gear] != 0 and not car.shifter.shifting_to
        )
        return (self._reports_direction and abs(car.speed_mps) > 2 * SLOWEST_FOR_YAW_MPS) or (
            stays_in_gear and DIRECTION[car.gear] * car.speed_mps >= 0
        )

    def _steer(self, angle_deg: float, rate_degps: float, now: float) -> None:
        self.angle_deg, self.rate_degps, self.commanded_at["steering"] = angle_deg, rate_degps, now
        if abs(angle_deg) > HARD_STEERING_SHARE * self._units.max_angle_deg(abs(self._car.speed_mps)):
            self.steered_hard_at = now
