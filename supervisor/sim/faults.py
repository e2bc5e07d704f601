"""What can be made to go wrong. Each fault lasts until it is called with `active=False`, or until `clear`."""

import math
from dataclasses import dataclass, field

from ..protocol import MAX_DECEL_MPS2, Gear, GearReject, WatchdogSource
from .config import TOP_SPEED_MPS, within
from .signal_faults import EVERY_SIGNAL, REPORTS, SignalFault, checked_value, choose, signals_named

__all__ = ["FLAGS", "MODULES", "REPORTS", "Faults", "Injected"]

MODULES = ("brake", "throttle", "steering")
AXLES = ("front", "rear", "both")
MAX_SHIFT_S = 3600.0
_PEDAL_FLAGS = ("channel1", "channel2", "power")
FLAGS = {
    "brake": _PEDAL_FLAGS,
    "throttle": _PEDAL_FLAGS,
    "steering": (*_PEDAL_FLAGS, "calibration"),
    "gear": ("bus",),
    "misc": ("bus",),
}


def _mark(members: set[str], name: str, active: bool) -> None:
    if active:
        members.add(name)
    else:
        members.discard(name)


@dataclass(slots=True)
class Injected:
    """The faults in force. The sets hold names of modules or reports."""

    flags: dict[str, dict[str, bool]] = field(default_factory=dict)  # module -> flag -> whether it disables
    silent: set[str] = field(default_factory=set)
    dropped: set[str] = field(default_factory=set)
    unwilling: set[str] = field(default_factory=set)
    deaf: set[str] = field(default_factory=set)
    frozen_count: set[str] = field(default_factory=set)
    wheel_rate_degps: float | None = None
    unknown_angle: bool = False
    unknown_speed: bool = False
    gear_reject: GearReject | None = None
    shift_stalls: bool = False
    turn_signal_ignored: bool = False
    external_brake: bool = False
    watchdog_trip: WatchdogSource | None = None
    signals: dict[str, dict[str, SignalFault]] = field(default_factory=dict)  # by report, then signal
    wheel_slip_mps: float = 0.0
    spinning_axle: str = "front"
    stuck_throttle: float | None = None
    engine_runaway: float = 0.0
    stuck_brake_mps2: float | None = None
    by_wire_brake_strength: float = 1.0
    faded_brake_strength: float = 1.0
    gear_change: Gear | None = None
    shift_s: float | None = None
    abs_grip_mps2: float | None = None
    stability_control: bool = False
    emergency_braking_mps2: float = 0.0


class Faults:
    def __init__(self) -> None:
        self.injected = Injected()

    def clear(self) -> None:
        """Remove every fault. A watchdog event stays until the OK button or a power cycle."""
        self.injected = Injected()

    def flag(
        self, module: str, flag: str | None = None, *, drop_out: bool = True, active: bool = True
    ) -> None:
        """Set a fault flag in a report. Unless `drop_out` is false, the module also stops working."""
        known = FLAGS[choose("module", module, tuple(FLAGS))]
        flag = choose(f"{module} flag", flag or known[0], known)
        flags = self.injected.flags.setdefault(module, {})
        if active:
            flags[flag] = drop_out
        else:
            flags.pop(flag, None)

    def silence(self, report: str, *, active: bool = True) -> None:
        """Keep a report off the bus. Its module goes on working."""
        _mark(self.injected.silent, choose("report", report, REPORTS), active)

    def drop_out(self, module: str, *, active: bool = True) -> None:
        """Disable a module with no flag to say why. The next rising EN also ends this."""
        _mark(self.injected.dropped, choose("module", module, MODULES), active)

    def never_enable(self, module: str, *, active: bool = True) -> None:
        """Make a disabled module stay disabled."""
        _mark(self.injected.unwilling, choose("module", module, MODULES), active)

    def lose_commands(self, module: str, *, active: bool = True) -> None:
        _mark(self.injected.deaf, choose("module", module, MODULES), active)

    def freeze_count(self, module: str, *, active: bool = True) -> None:
        """Make a module see the same COUNT in every command."""
        _mark(self.injected.frozen_count, choose("module", module, MODULES), active)

    def stick_wheel(self, *, active: bool = True) -> None:
        self.runaway_wheel(0.0, active=active)

    def runaway_wheel(self, rate_degps: float = 200.0, *, active: bool = True) -> None:
        """While steering is enabled, turn the wheel at this rate whatever is commanded."""
        if not math.isfinite(rate_degps):
            raise ValueError(f"rate_degps must be finite, not {rate_degps}")
        self.injected.wheel_rate_degps = rate_degps if active else None

    def unknown_angle(self, *, active: bool = True) -> None:
        self.injected.unknown_angle = active

    def unknown_speed(self, *, active: bool = True) -> None:
        self.injected.unknown_speed = active

    def wrong_value(
        self, report: str, signal: str, value: object = None, every: int = 1, *, active: bool = True
    ) -> None:
        """Put `value` (None is unknown) in a signal of each `every`th report. The car is not affected."""
        if every < 1 or every % 1:
            raise ValueError(f"every must be a whole number from 1, not {every:g}")
        self._replace_signals(report, signal, value, int(every), active)

    def glitch(self, report: str, signal: str, value: object = None) -> None:
        """Put a wrong value in the next report alone."""
        self._replace_signals(report, signal, value, 0, True)

    def freeze(self, report: str, signal: str = EVERY_SIGNAL, *, active: bool = True) -> None:
        """Keep a signal, or the whole report, at the value that it has now."""
        frozen = {
            name: SignalFault(freezes=True) if active else None for name in signals_named(report, signal)
        }
        self._set_signals(report, frozen)

    def _replace_signals(self, report: str, signal: str, value: object, every: int, active: bool) -> None:
        wrong = {
            name: SignalFault(checked_value(report, name, value), every) if active else None
            for name in signals_named(report, signal)
        }
        self._set_signals(report, wrong)

    def _set_signals(self, report: str, changes: dict[str, SignalFault | None]) -> None:
        merged = self.injected.signals.pop(report, {}) | changes
        if remaining := {name: fault for name, fault in merged.items() if fault is not None}:
            self.injected.signals[report] = remaining

    def wheel_spin(self, slip_mps: float = 5.0, axle: str = "front", *, active: bool = True) -> None:
        """Turn an axle's wheels this much faster than the road passes, with traction control at work."""
        self.injected.spinning_axle = choose("axle", axle, AXLES) if active else AXLES[0]
        self.injected.wheel_slip_mps = within("slip_mps", slip_mps, 0.0, TOP_SPEED_MPS) if active else 0.0

    def stuck_throttle(self, fraction: float = 0.6, *, active: bool = True) -> None:
        """Hold the throttle module's output, enabled or not. Its report shows that output."""
        self.injected.stuck_throttle = within("fraction", fraction, 0.0, 1.0) if active else None

    def runaway_engine(self, fraction: float = 0.6, *, active: bool = True) -> None:
        """Make the engine pull at least this hard, while the throttle module reports what it was told."""
        self.injected.engine_runaway = within("fraction", fraction, 0.0, 1.0) if active else 0.0

    def stuck_brake(self, decel_mps2: float = 3.0, *, active: bool = True) -> None:
        """Hold the brake module's output, enabled or not. Its report shows that output."""
        self.injected.stuck_brake_mps2 = (
            within("decel_mps2", decel_mps2, 0.0, MAX_DECEL_MPS2) if active else None
        )

    def weak_brake(self, strength: float = 0.3, *, active: bool = True) -> None:
        """Let only this share of the module's output reach the brakes. The driver's pedal still works."""
        self.injected.by_wire_brake_strength = within("strength", strength, 0.0, 1.0) if active else 1.0

    def dead_brake(self, *, active: bool = True) -> None:
        self.weak_brake(0.0, active=active)

    def brake_fade(self, strength: float = 0.3, *, active: bool = True) -> None:
        """Weaken the brakes themselves, for the driver too. Every reported torque stays normal."""
        self.injected.faded_brake_strength = within("strength", strength, 0.0, 1.0) if active else 1.0

    def abs_active(self, grip_mps2: float = 4.0, *, active: bool = True) -> None:
        """Report the anti-lock brakes at work, on a road that allows only this much braking."""
        self.injected.abs_grip_mps2 = within("grip_mps2", grip_mps2, 0.0, MAX_DECEL_MPS2) if active else None

    def stability_control(self, *, active: bool = True) -> None:
        """Report stability control at work, and brake lightly as it does."""
        self.injected.stability_control = active

    def emergency_braking(self, decel_mps2: float = 6.0, *, active: bool = True) -> None:
        """Make the car brake by itself, as for a collision."""
        decel_mps2 = within("decel_mps2", decel_mps2, 0.0, MAX_DECEL_MPS2)
        self.injected.emergency_braking_mps2 = decel_mps2 if active else 0.0

    def change_gear(self, gear: Gear | str = Gear.NEUTRAL) -> None:
        """Change gear once, with no request and no flag."""
        self.injected.gear_change = Gear(gear)

    def slow_shifts(self, seconds: float = 4.0, *, active: bool = True) -> None:
        self.injected.shift_s = within("seconds", seconds, 0.0, MAX_SHIFT_S) if active else None

    def reject_shifts(self, reason: GearReject | str = GearReject.VEHICLE, *, active: bool = True) -> None:
        self.injected.gear_reject = GearReject(reason) if active else None

    def stall_shifts(self, *, active: bool = True) -> None:
        """Accept shifts and never complete them."""
        self.injected.shift_stalls = active

    def ignore_turn_signal(self, *, active: bool = True) -> None:
        self.injected.turn_signal_ignored = active

    def external_brake(self, *, active: bool = True) -> None:
        self.injected.external_brake = active

    def trip_watchdog(self, source: WatchdogSource | str = WatchdogSource.OTHER_BRAKE) -> None:
        """Start a watchdog event with this source at once, armed or not, in any gear."""
        self.injected.watchdog_trip = WatchdogSource(source)

    def provoke_watchdog(self, source: WatchdogSource | str, *, active: bool = True) -> None:
        """Bring about the source's real condition, which trips only an armed kit, in gear or moving.

        The three `other_*` sources have no documented condition, so they trip at once.
        """
        module, condition = WatchdogSource(source).value.split("_")
        if module == "other":
            self.injected.watchdog_trip = WatchdogSource(source) if active else None
            return
        inject = {
            "counter": self.freeze_count,
            "disabled": self.drop_out,
            "command": self.lose_commands,
            "report": self.silence,
        }[condition]
        inject(module, active=active)
