"""The by-wire modules wired together and to the car."""

from typing import Any

from ..protocol import (
    BrakeCommand,
    Gear,
    GearCommand,
    Message,
    Side,
    SteeringCommand,
    ThrottleCommand,
    TurnSignalCommand,
    UlcCommand,
    UlcConfig,
)
from .actuator import Actuator
from .chassis import Chassis
from .chime import Chime
from .config import CarConfig
from .driver import Driver
from .faults import Faults
from .pedals import Pedals
from .shifter import Shifter
from .steering import Steering
from .timing import expired
from .ulc import Output, Ulc
from .watchdog import Watchdog

TURN_SIGNAL_TIMEOUT_S = 0.2


class Kit:
    def __init__(self, config: CarConfig) -> None:
        self.config = config
        self.faults = Faults()
        self.chime = Chime()
        self.chassis = Chassis(config, self.faults)
        self.shifter = Shifter(config, self.chassis, self.faults)
        self.driver = Driver(self.shifter.move_lever)
        self.pedals = Pedals(config, self.driver, self.faults)
        self.steering = Steering(config.wheel_angle_deg, self.driver, self.faults)
        self.modules: tuple[Actuator[Any], ...] = (
            self.pedals.brake,
            self.pedals.throttle,
            self.steering.module,
        )
        self.watchdog = Watchdog(self.modules, trips_on_disable=config.watchdog_trips_on_disable)
        self.ulc = Ulc(config, self.chassis, self.pedals, self.steering, self.shifter)
        self.power_up()

    def power_up(self) -> None:
        for module in self.modules:
            module.power_up()
        self.shifter.power_up()
        self.watchdog.power_up()
        self.ulc.power_up()
        self._signal = Side.NONE
        self._signalled_at: float | None = None
        self._ok_was_down = False

    @property
    def obeying(self) -> bool:
        return self.config.licensed and self.watchdog.source is None

    @property
    def overridden(self) -> bool:
        return self.pedals.brake.override or self.steering.module.override

    @property
    def turn_signal(self) -> Side:
        return self._signal if self.driver.stalk is Side.NONE else self.driver.stalk

    def accept(self, message: Message, now: float) -> None:
        """Take a message from the bus or the ULC."""
        if isinstance(message, BrakeCommand | ThrottleCommand):
            module = self.pedals.brake if isinstance(message, BrakeCommand) else self.pedals.throttle
            if self._command(module, message, now):
                self.pedals.clear_override()
        elif isinstance(message, SteeringCommand):
            self._command_steering(message, now)
        elif isinstance(message, UlcConfig):
            self.ulc.configure(message, now)
        elif isinstance(message, UlcCommand):
            self.ulc.accept(message, now)
            if message.clear and self.obeying:
                self.pedals.clear_override()
                self.steering.module.clear_override()
        elif isinstance(message, GearCommand) and self.obeying:
            self.shifter.accept(message, now, overridden=self.overridden)
        elif isinstance(message, TurnSignalCommand) and self._may_signal:
            self._signal, self._signalled_at = message.side or Side.NONE, now

    def tick(self, now: float) -> None:
        pedals, steering, chassis = self.pedals, self.steering, self.chassis
        pedals.sense_driver()
        steering.sense_driver()
        self._watch(now, self._update_modules(now))
        if self._signal is not Side.NONE and (
            expired(self._signalled_at, now, TURN_SIGNAL_TIMEOUT_S) or not self._may_signal
        ):
            self._signal = Side.NONE
        pedals.actuate(self.watchdog.braking)
        self.shifter.tick(now, pedals.braking_mps2)
        steering.actuate(chassis.lateral_accel_mps2)
        chassis.drive(
            self.shifter.gear, pedals.throttle_fraction, pedals.braking_mps2, self.driver.parking_brake
        )
        chassis.steer(steering.wheel.angle_deg)

    def run_ulc(self, now: float) -> list[Output]:
        was_active = self.ulc.active
        outputs = self.ulc.control(now, may_run=self.obeying)
        if was_active and self.ulc.timeout:
            self._warn(now, "the ULC's commands timed out")
        for output in outputs:
            self.accept(output, now)
        return outputs

    def hear_report(self, module: Actuator[Any], now: float) -> None:
        """The steering module listens to each report for an unintended return to manual control."""
        if module.note_report(now):
            self._warn(now, f"{module.name} dropped out")

    @property
    def _may_signal(self) -> bool:
        return self.obeying and not self.overridden and not self.faults.injected.turn_signal_ignored

    def _warn(self, now: float, cause: str) -> None:
        if not self.steering.module.command.quiet:
            self.chime.sound(now, cause)

    def _command(self, module: Actuator[Any], command: Any, now: float) -> bool:
        """Deliver a command, and say whether it is to clear an override."""
        injected = self.faults.injected
        if module.name in injected.deaf:
            return False
        if command.count is not None and not command.from_ulc:
            self.watchdog.note_count(
                module.name, command.count, now, frozen=module.name in injected.frozen_count
            )
        return module.accept(command, now) and self.obeying

    def _command_steering(self, command: SteeringCommand, now: float) -> None:
        module = self.steering.module
        was_alerting = module.command.alert
        if self._command(module, command, now):
            module.clear_override()
        alerting = command.alert and module.commanded_at == now and self.obeying
        if alerting and not (was_alerting and self.chime.sounding(now)):
            self.chime.sound(now, "ALERT was requested")

    def _update_modules(self, now: float) -> tuple[bool, bool, bool]:
        obeying = self.obeying
        return (
            self.pedals.brake.update(now, may_run=obeying),
            self.pedals.throttle.update(now, may_run=obeying),
            self.steering.update(now, may_run=obeying),
        )

    def _watch(self, now: float, just_disabled: tuple[bool, bool, bool]) -> None:
        watchdog, injected = self.watchdog, self.faults.injected
        parked = self.shifter.gear is Gear.PARK and not self.chassis.speed_mps
        source = watchdog.look(now, just_disabled, parked=parked) or injected.watchdog_trip
        injected.watchdog_trip = None
        ok_down = "left_ok" in self.driver.buttons
        if watchdog.source is None:
            if source is not None:
                watchdog.trip(source)
                self.chime.sound(now, f"watchdog: {source}")
                self._update_modules(now)
        elif ok_down and not self._ok_was_down:
            watchdog.acknowledge()
        self._ok_was_down = ok_down
        if self.pedals.brake_foot.active or self.pedals.throttle_foot.active:
            watchdog.braking = False
