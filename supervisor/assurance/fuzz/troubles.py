"""Keeps track of everything that has been done to the car, the bus and the loop, by name.

A name is a kind and a part, such as `flags:brake` or `lost:gear_report`. The groups below are tuples of
prefixes. A check names the troubles despite which it holds, and any other pauses it, so a fault that is
new to the simulator can never raise a false alarm.
"""

import math
from collections.abc import Iterator
from dataclasses import fields

from ...sim import SimulatedCar
from ...sim.chassis import DIRECTION
from ...sim.faults import Injected
from ...sim.signal_faults import SignalFault

Names = tuple[str, ...]

NEVER = -math.inf
# A trouble is over once fresh reports and commands have taken the place of those that it touched.
SETTLE_S = 0.3
CANCEL_BUTTONS = frozenset({"cancel", "resume_cancel", "gap_increase"})

# These matter only if they trip the kit's watchdog, which is a trouble of its own.
HARMLESS = ("duplicated:", "frozen_count:")
DRIVER = ("driver:",)
RUNTIME = ("audit_lost", "bus_failure", "shutdown", "heartbeat:")
ACCESSORIES = ("gear_reject", "shift_stalls", "shift_s", "turn_signal_ignored", "cabin:")
WHEEL = ("wheel_rate_degps", "unknown_angle", "unknown_torque")
GRIP = ("abs_grip_mps2", "stability_control")
PULLING = ("stuck_throttle", "engine_runaway")
MODULES = ("flags:", "dropped:", "unwilling:")
BESIDE_THE_WHEEL = ("flags:gear", "flags:misc")
FALSE_SPEED = "signals:steering:speed_mps"
# The supervisor may believe what is not so.
LYING = ("garbled:", "signals:", "glitch", "unknown_gear", "false_identity")
# These upset what the supervisor can estimate of the car's speed and load, which takes a while to recover.
UPSETTING = (
    *("garbled:steering_report", "garbled:wheel_speeds", "garbled:acceleration", "signals:", "new_slope"),
    *("stuck_", "engine_runaway", "by_wire_brake_strength", "faded_brake_strength", "emergency_braking"),
    *("glitch", "one_axle_spins", "wheel_slip_mps", "cabin:parking_brake", *GRIP),
)
ESTIMATES_RECOVER_S = 2.5
# The supervisor still sees what happens, and the kit still hears it.
IN_PLAIN_VIEW = (
    *DRIVER,
    *RUNTIME,
    *ACCESSORIES,
    *WHEEL,
    *MODULES,
    "unknown_speed",
    "watchdog",
    "rolling_back",
)
# The brake still works, and the supervisor can tell that it does.
BESIDE_THE_BRAKE = (
    *(*RUNTIME, *ACCESSORIES, *WHEEL, "unknown_speed", "rolling_back"),
    *(f"{kind}:{part}" for kind in ("flags", "silent") for part in ("steering", "throttle", "gear", "misc")),
    *(f"{kind}:{part}" for kind in ("dropped", "unwilling", "deaf") for part in ("steering", "throttle")),
    *(f"lost:{part}_report" for part in ("steering", "throttle", "gear", "misc")),
)

# One wrong report of these changes nothing. CAR-2.
_OUTVOTED = (
    *("steering:speed_mps", "wheel_speeds:", "acceleration:", "brake_info:stationary"),
    *("gear:gear", "throttle:output"),
)
_UNKNOWN = {"steering:torque_nm": "unknown_torque", "gear:gear": "unknown_gear"}
_NO_FAULT = Injected()
_HEALTHY = tuple((field.name, getattr(_NO_FAULT, field.name)) for field in fields(Injected))


class Troubles:
    def __init__(self) -> None:
        self.now = 0.0
        self.since: dict[str, float] = {}
        """Those that are present, and when each began."""
        self._until: dict[str, float] = {}
        self._first_at: dict[str, float] = {}

    def update(self, present: set[str]) -> None:
        for name in (*self.since, *present):
            self.note(name)
        self.since = {name: self.since.get(name, self.now) for name in present}

    def note(self, name: str, lasts_s: float = 0.0) -> None:
        """For what is over at once, or at a known time."""
        self._first_at.setdefault(name, self.now)
        lasts_s += ESTIMATES_RECOVER_S * name.startswith(UPSETTING)
        self._until[name] = max(self._until.get(name, NEVER), self.now + lasts_s)

    def lasted_s(self, name: str) -> float:
        """Negative unless it is present."""
        return self.now - self.since.get(name, math.inf)

    def age_s(self, name: str) -> float:
        """Since it first came."""
        return self.now - self._first_at[name]

    def recent(self, within_s: float = SETTLE_S) -> Iterator[str]:
        return (name for name, until in self._until.items() if until >= self.now - within_s)

    def any_of(self, names: Names, within_s: float = SETTLE_S) -> bool:
        return any(name.startswith(names) for name in self.recent(within_s))

    def none_but(self, names: Names = (), within_s: float = SETTLE_S) -> bool:
        return all(name.startswith(names + HARMLESS) for name in self.recent(within_s))


def _signal_trouble(report: str, signal: str, fault: SignalFault) -> str:
    name = f"{report}:{signal}"
    if not fault.every and (name.startswith(_OUTVOTED) or (report == "steering" and fault.value is None)):
        return "glitch"
    if (fault.value, fault.every, fault.freezes) == (None, 1, False) and name in _UNKNOWN:
        return _UNKNOWN[name]
    return f"signals:{name}"


def troubles_in(car: SimulatedCar) -> set[str]:
    """The faults in force, under the simulator's own names, and whatever the driver is doing."""
    names = set()
    for name, healthy in () if car.faults.injected == _NO_FAULT else _HEALTHY:
        if (value := getattr(car.faults.injected, name)) == healthy:
            continue
        if name == "signals":
            names |= {_signal_trouble(report, *each) for report in value for each in value[report].items()}
        elif name == "wheel_slip_mps" and car.faults.injected.spinning_axle != "both":
            names.add("one_axle_spins")
        elif isinstance(value, dict):
            names |= {f"{name}:{part}" for part, faults in value.items() if faults}
        else:
            names |= {f"{name}:{part}" for part in value} if isinstance(value, set) else {name}
    if car.shifter.shifting_to and "gear" in car.faults.injected.signals.get("gear", {}):
        names.add("signals:gear:gear")  # One report confirms a shift, so nothing outvotes it then.
    driver = car.driver
    others = {
        "driver:brake": driver.brake_torque_nm,
        "driver:throttle": driver.throttle_fraction,
        "driver:wheel": driver.wheel_torque_nm,
        "driver:cancel": not CANCEL_BUTTONS.isdisjoint(driver.buttons),
        "cabin:door": driver.open_doors,
        "cabin:belt": not driver.belted,
        "cabin:parking_brake": driver.parking_brake,
        "rolling_back": car.speed_mps * DIRECTION[car.gear] < 0,
        "watchdog": car.watchdog.source,
        "unlicensed": not car.config.licensed or "licence" in car.config.missing_reports,
    }
    return names | {name for name, is_present in others.items() if is_present}
