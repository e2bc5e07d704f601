"""Brings the car into the gear that Autoware asks for, and keeps it from driving off in another. LIM-6."""

import math

from ....policy import Policy, Shift, VehicleState
from ....protocol import Gear

# Autoware repeats its gear ten times a second.
GEAR_TIMEOUT_S = 1.0
# Below this the car is braked to rest for a shift. Above it, the shift waits.
CRAWL_MPS = 0.3
ASK_PERIOD_S = 0.1
RETRY_AFTER_S = 1.0
_DIRECTIONS = {Gear.DRIVE: 1, Gear.LOW: 1, Gear.REVERSE: -1}


class GearSelector:
    def __init__(self, policy: Policy) -> None:
        self.wanted: Gear | None = None
        self._hold_mps2 = max(policy.brake.hold_decel_mps2, 2 * policy.shift.min_brake_mps2)
        self._accepted: Gear | None = None
        self._heard_at = self._ask_at = -math.inf

    def hear(self, gear: Gear, now: float) -> None:
        self.wanted, self._heard_at = gear, now

    def next_shift(self, vehicle: VehicleState, now: float, *, is_engaged: bool) -> Shift | None:
        """Call often. Submit what it gives, and call `note_accepted` if the supervisor takes it."""
        if not is_engaged:
            self._accepted = None
        if not (is_engaged and _is_crawling(vehicle)):
            if now - self._heard_at > GEAR_TIMEOUT_S:  # Or it would be obeyed long after it was meant.
                self.wanted = None
            return None
        if self.wanted is None or now < self._ask_at:
            return None
        # After a shift that failed, the supervisor holds the car until it is asked for the gear that it has.
        if self.wanted is vehicle.gear and self._accepted in (None, self.wanted):
            return None
        self._ask_at = now + ASK_PERIOD_S
        return Shift(gear=self.wanted)

    def note_accepted(self, shift: Shift, now: float) -> None:
        self._accepted, self._ask_at = shift.gear, now + RETRY_AFTER_S

    def is_waiting(self, vehicle: VehicleState) -> bool:
        return self.wanted is not None and self.wanted is not vehicle.gear

    def safe_accel_mps2(self, accel_mps2: float, velocity_mps: float, vehicle: VehicleState) -> float:
        """Autoware's acceleration is a pedal: in the wrong gear it would speed the car up the wrong way."""
        if self.is_waiting(vehicle) and _is_crawling(vehicle):
            return min(accel_mps2, -self._hold_mps2)
        direction = _direction(vehicle.gear)
        if direction * _direction(self.wanted) < 0 or direction * velocity_mps < -CRAWL_MPS:
            return -abs(accel_mps2)
        return accel_mps2


def _direction(gear: Gear | None) -> int:
    return 0 if gear is None else _DIRECTIONS.get(gear, 0)


def _is_crawling(vehicle: VehicleState) -> bool:
    return vehicle.speed_mps is not None and abs(vehicle.speed_mps) < CRAWL_MPS
