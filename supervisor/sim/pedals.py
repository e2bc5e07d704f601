"""The brake and throttle modules, which share one driver override."""

from ..protocol import (
    MAX_BRAKE_PEDAL,
    MAX_BRAKE_TORQUE_NM,
    MAX_DECEL_MPS2,
    MAX_THROTTLE_PEDAL,
    PEDAL_AT_REST,
    BrakeCommand,
    BrakeKind,
    Firmware,
    PedalUnit,
    Platform,
    ThrottleCommand,
    brake_pedal,
    brake_torque_nm,
    throttle_fraction,
    throttle_pedal,
)
from .actuator import Actuator
from .config import CarConfig
from .driver import Driver
from .faults import Faults

BRAKE_ACTIVITY_NM = 50.0
BRAKE_OVERRIDE_NM = 200.0
ACTIVITY_TICKS = 2
OVERRIDE_TICKS = 10
WATCHDOG_PEDAL = 0.25
WATCHDOG_DECEL_MPS2 = 1.0
FIRST_WITH_UNITS = Firmware(2, 0, 7)
# The vendor's map ends at the largest torque command, but a raw pedal brakes harder still.
MAP_ENDS_AT_PEDAL = brake_pedal(MAX_BRAKE_TORQUE_NM)
NM_PER_PEDAL_BEYOND_MAP = 32_000.0

# Assumed: neither datasheet gives them.
THROTTLE_ACTIVITY = 0.01
THROTTLE_OVERRIDE = 0.05
EXTERNAL_BRAKE_MPS2 = 3.0
STABILITY_BRAKING_MPS2 = 1.0


def _torque_nm(pedal: float) -> float:
    beyond_map = max(0.0, pedal - MAP_ENDS_AT_PEDAL)
    return brake_torque_nm(pedal) + NM_PER_PEDAL_BEYOND_MAP * beyond_map


class Foot:
    """Debounces one pedal."""

    def __init__(self, activity: float, override: float) -> None:
        self._activity, self._override = activity, override
        self._active_ticks = self._overriding_ticks = 0
        self.active = self.overriding = False

    def sense(self, effort: float) -> None:
        self._active_ticks = self._active_ticks + 1 if effort > self._activity else 0
        self._overriding_ticks = self._overriding_ticks + 1 if effort > self._override else 0
        self.active = self._active_ticks >= ACTIVITY_TICKS
        self.overriding = self._overriding_ticks >= OVERRIDE_TICKS


class Pedals:
    """Brake effort is in the module's own unit: a pedal position, or m/s^2 for the ACC/AEB kind."""

    def __init__(self, config: CarConfig, driver: Driver, faults: Faults) -> None:
        self._config, self._driver, self._faults = config, driver, faults
        self._emulator = config.brake_kind is BrakeKind.PEDAL_EMULATOR
        always = config.platform is not Platform.FORD_CD4
        self._brake_knows_units = always or config.brake_firmware >= FIRST_WITH_UNITS
        self._throttle_knows_units = always or config.throttle_firmware >= FIRST_WITH_UNITS
        self._brake_at_rest = PEDAL_AT_REST if self._emulator else 0.0
        self.brake = Actuator("brake", BrakeCommand(), faults)
        self.throttle = Actuator("throttle", ThrottleCommand(), faults)
        self.brake_foot = Foot(BRAKE_ACTIVITY_NM, BRAKE_OVERRIDE_NM)
        self.throttle_foot = Foot(THROTTLE_ACTIVITY, THROTTLE_OVERRIDE)
        self.brake_asked = self.brake_by_wire = self._brake_at_rest
        self.throttle_asked = self.throttle_by_wire = PEDAL_AT_REST
        self.by_wire_mps2 = 0.0
        self.requested_mps2 = 0.0  # through the pedal or the module, as the car's brake system hears it
        self.braking_mps2 = 0.0
        self.pedal_fraction = 0.0  # what the engine is asked for
        self.throttle_fraction = 0.0

    def sense_driver(self) -> None:
        brake, throttle = self.brake, self.throttle
        self.brake_foot.sense(self._driver.brake_torque_nm)
        self.throttle_foot.sense(self._driver.throttle_fraction)
        brake.overpowered = throttle.overpowered = (
            self.brake_foot.overriding and not brake.ignores_driver
        ) or (self.throttle_foot.overriding and not throttle.ignores_driver)
        if brake.overpowered and (brake.enabled or throttle.enabled):
            brake.latched = throttle.latched = True

    def clear_override(self) -> None:
        self.brake.clear_override()
        self.throttle.clear_override()

    def actuate(self, watchdog_braking: bool) -> None:
        self._actuate_brake(watchdog_braking)
        self._actuate_throttle()

    def _actuate_brake(self, watchdog_braking: bool) -> None:
        """The strongest of driver, command, watchdog, external input and the car's own systems counts."""
        injected, nm_per_mps2 = self._faults.injected, self._config.brake_nm_per_mps2
        self.brake_asked = self._brake_effort()
        effort = self.brake_asked if self.brake.enabled else self._brake_at_rest
        if watchdog_braking:
            effort = max(effort, WATCHDOG_PEDAL if self._emulator else WATCHDOG_DECEL_MPS2)
        if injected.external_brake:
            effort = max(effort, self._effort_for(EXTERNAL_BRAKE_MPS2))
        if injected.stuck_brake_mps2 is not None:
            effort = self._effort_for(injected.stuck_brake_mps2)
        self.brake_by_wire = effort
        self.by_wire_mps2 = _torque_nm(effort) / nm_per_mps2 if self._emulator else effort
        self.requested_mps2 = max(
            self.by_wire_mps2 * injected.by_wire_brake_strength, self._driver.brake_torque_nm / nm_per_mps2
        )
        stability_mps2 = STABILITY_BRAKING_MPS2 if injected.stability_control else 0.0
        self.braking_mps2 = max(self.requested_mps2, injected.emergency_braking_mps2, stability_mps2)

    def _actuate_throttle(self) -> None:
        injected = self._faults.injected
        self.throttle_asked = self._throttle_pedal()
        self.throttle_by_wire = self.throttle_asked if self.throttle.enabled else PEDAL_AT_REST
        if injected.stuck_throttle is not None:
            self.throttle_by_wire = throttle_pedal(injected.stuck_throttle)
        self.pedal_fraction = max(throttle_fraction(self.throttle_by_wire), self._driver.throttle_fraction)
        self.throttle_fraction = max(self.pedal_fraction, injected.engine_runaway)

    def _effort_for(self, decel_mps2: float) -> float:
        return brake_pedal(decel_mps2 * self._config.brake_nm_per_mps2) if self._emulator else decel_mps2

    def _brake_effort(self) -> float:
        """The latest command's effort. A unit that the module does not implement asks for nothing."""
        value, unit = self.brake.command.value, self.brake.command.unit
        if not self._emulator:
            if unit is PedalUnit.PERCENT:
                return value * MAX_DECEL_MPS2
            return min(value, MAX_DECEL_MPS2) if unit is PedalUnit.DECEL else 0.0
        if unit in (PedalUnit.NONE, PedalUnit.PEDAL):
            return max(PEDAL_AT_REST, min(MAX_BRAKE_PEDAL, value))
        if value and self._brake_knows_units:
            if unit is PedalUnit.PERCENT:
                return brake_pedal(value * MAX_BRAKE_TORQUE_NM)
            if unit in (PedalUnit.TORQUE, PedalUnit.TORQUE_CLOSED_LOOP):
                return brake_pedal(value)
        return PEDAL_AT_REST

    def _throttle_pedal(self) -> float:
        value, unit = self.throttle.command.value, self.throttle.command.unit
        if unit in (PedalUnit.NONE, PedalUnit.PEDAL):
            return max(PEDAL_AT_REST, min(MAX_THROTTLE_PEDAL, value))
        understood = unit is PedalUnit.PERCENT and self._throttle_knows_units
        return throttle_pedal(value) if understood else PEDAL_AT_REST
