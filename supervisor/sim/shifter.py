"""Shifting by wire."""

from ..protocol import BrakeKind, Gear, GearCommand, GearReject
from .chassis import DIRECTION, Chassis
from .config import CarConfig
from .faults import Faults
from .timing import expired

# Assumed: the datasheet gives none of these.
SHIFT_S = 0.5
LEAVE_PARK_NM = 100.0
NEARLY_STILL_MPS = 1.0


class Shifter:
    def __init__(self, config: CarConfig, chassis: Chassis, faults: Faults) -> None:
        self._config, self._chassis, self._faults = config, chassis, faults
        self.gear = config.gear
        self._braking_mps2 = 0.0
        self.power_up()

    def power_up(self) -> None:
        self.by_driver = False
        self.requested: Gear | None = None
        self.reject: GearReject | None = None
        self.shifting_to: Gear | None = None
        self._began_at = 0.0

    @property
    def ready(self) -> bool:
        return self.shifting_to is None and not self._broken and not self._config.mechanical_lever

    @property
    def _broken(self) -> bool:
        return self._faults.injected.flags.get("gear", {}).get("bus", False)

    def move_lever(self, gear: Gear) -> None:
        self.gear = gear
        self.by_driver = True
        self.requested = self.reject = self.shifting_to = None

    def accept(self, command: GearCommand, now: float, *, overridden: bool) -> None:
        if command.clear:
            self.by_driver = False
        if command.gear is None:
            return
        self.requested = command.gear
        self.reject = self._kit_objection(command.gear, overridden) or self._car_objection(command.gear)
        if self.reject is None:
            self.by_driver = False
            if self.shifting_to is None and command.gear is not self.gear:
                self.shifting_to, self._began_at = command.gear, now

    def tick(self, now: float, braking_mps2: float) -> None:
        self._braking_mps2 = braking_mps2
        injected = self._faults.injected
        if injected.gear_change:
            self.gear, injected.gear_change = injected.gear_change, None
        shift_s = SHIFT_S if injected.shift_s is None else injected.shift_s
        if self.shifting_to and expired(self._began_at, now, shift_s) and not injected.shift_stalls:
            self.gear, self.shifting_to = self.shifting_to, None

    def _kit_objection(self, gear: Gear, overridden: bool) -> GearReject | None:
        if self._faults.injected.gear_reject:
            return self._faults.injected.gear_reject
        if self._config.mechanical_lever:
            return GearReject.UNSUPPORTED
        if self._broken:
            return GearReject.FAULT
        if self.shifting_to not in (None, gear):
            return GearReject.SHIFT_IN_PROGRESS
        return GearReject.OVERRIDE if overridden else None

    def _car_objection(self, gear: Gear) -> GearReject | None:
        if gear in (self.gear, self.shifting_to):
            return None
        if not self._config.has_shifter:
            if gear is Gear.LOW:
                return GearReject.ROTARY_LOW
            if self.gear is Gear.PARK:
                return GearReject.ROTARY_PARK
        if self.gear is Gear.PARK and not self._brake_seen():
            return GearReject.VEHICLE
        speed_mps = self._chassis.speed_mps
        if abs(speed_mps) > NEARLY_STILL_MPS and (gear is Gear.PARK or DIRECTION[gear] * speed_mps < 0):
            return GearReject.VEHICLE
        return None

    def _brake_seen(self) -> bool:
        """ACC/AEB braking does not press the pedal switch: the brake-on-off module does that for it."""
        config = self._config
        if config.brake_kind is BrakeKind.ACC_AEB and not config.has_brake_on_off:
            return False
        return self._braking_mps2 * config.brake_nm_per_mps2 >= LEAVE_PARK_NM
