"""What can be made to go wrong. Each fault lasts until it is called with `active=False`, or until `clear`."""

import math
from dataclasses import dataclass, field

from ..protocol import GearReject, WatchdogSource

MODULES = ("brake", "throttle", "steering")
REPORTS = (*MODULES, "gear", "misc", "brake_info", "ulc", "licence", "version")
_PEDAL_FLAGS = ("channel1", "channel2", "power")
FLAGS = {
    "brake": _PEDAL_FLAGS,
    "throttle": _PEDAL_FLAGS,
    "steering": (*_PEDAL_FLAGS, "calibration"),
    "gear": ("bus",),
    "misc": ("bus",),
}


def _choose(kind: str, name: str, names: tuple[str, ...]) -> str:
    if name not in names:
        raise ValueError(f"there is no {kind} {name!r}: choose from {', '.join(names)}")
    return name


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
        known = FLAGS[_choose("module", module, tuple(FLAGS))]
        flag = _choose(f"{module} flag", flag or known[0], known)
        flags = self.injected.flags.setdefault(module, {})
        if active:
            flags[flag] = drop_out
        else:
            flags.pop(flag, None)

    def silence(self, report: str, *, active: bool = True) -> None:
        """Keep a report off the bus. Its module goes on working."""
        _mark(self.injected.silent, _choose("report", report, REPORTS), active)

    def drop_out(self, module: str, *, active: bool = True) -> None:
        """Disable a module with no flag to say why. The next rising EN also ends this."""
        _mark(self.injected.dropped, _choose("module", module, MODULES), active)

    def never_enable(self, module: str, *, active: bool = True) -> None:
        """Make a disabled module stay disabled."""
        _mark(self.injected.unwilling, _choose("module", module, MODULES), active)

    def lose_commands(self, module: str, *, active: bool = True) -> None:
        _mark(self.injected.deaf, _choose("module", module, MODULES), active)

    def freeze_count(self, module: str, *, active: bool = True) -> None:
        """Make a module see the same COUNT in every command."""
        _mark(self.injected.frozen_count, _choose("module", module, MODULES), active)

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
