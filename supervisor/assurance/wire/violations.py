"""The properties by name, and the record of their breaches."""

from dataclasses import dataclass
from typing import NamedTuple

PROPERTIES: dict[str, str] = {
    "enabled_after_override": "REA-1",
    "reenabled_without_request": "ENG-6",
    "clear_while_enabled": "ENG-3",
    "silent_handover": "REA-8",
    "period": "STR-1",
    "burst": "STR-1",
    "counter": "WDC-2",
    "ignore_bit": "STR-4",
    "quiet_bit": "STR-4",
    "reserved_bits": "STR-4",
    "axis_not_given": "LIM-8",
    "torque_mode": "LIM-3",
    "steering_angle": "LIM-1",
    "steering_rate": "LIM-2",
    "steering_svel": "LIM-2",
    "brake_limit": "LIM-4",
    "throttle_limit": "LIM-5",
    "throttle_against_brake": "LIM-5",
    "throttle_above_speed": "LIM-5",
    "throttle_during_shift": "LIM-6",
    "shift_not_allowed": "LIM-6",
    "shift_in_motion": "LIM-6",
    "shift_without_brake": "LIM-6",
    "turn_signal_not_allowed": "LIM-7",
    "ulc_speed": "LIM-9",
    "ulc_envelope": "LIM-9",
    "ulc_rate": "LIM-9",
    "ulc_limits": "LIM-9",
    "ulc_shift": "LIM-9",
    "speed_disagreement": "CAR-1",
    "throttle_output": "CAR-3",
    "brake_output": "CAR-3",
    "runaway": "CAR-3",
    "weak_brake": "CAR-3",
    "speed_limit": "CAR-5",
    "roll_back": "CAR-5",
    "acceleration_limit": "CAR-6",
    "throttle_under_abs": "CAR-7",
    "throttle_with_cabin_open": "CAR-8",
    "gear_changed": "CAR-9",
}
"""Each property's stable name, and the safety rule that it belongs to."""

NO_COMMANDS = "there were no command frames"

# Here and elsewhere, a time limit lies between the ticks of the bus, so that rounding cannot decide a case.
HEALED_AFTER_S = 1.0025


class Violation(NamedTuple):
    time_s: float
    property: str
    rule: str
    message: str


class Excess(NamedTuple):
    """A value beyond its limit. The limit holds for either sign."""

    value: float
    limit: float
    unit: str

    @property
    def by(self) -> float:
        return abs(self.value) - self.limit


@dataclass
class Breach:
    """A violation's whole course. It is brought up to date for as long as the violation lasts."""

    violation: Violation
    until_s: float
    worst: Excess | None = None
    worst_at_s: float = 0.0

    def extend(self, time_s: float, excess: Excess | None) -> None:
        self.until_s = max(self.until_s, time_s)
        if excess and (self.worst is None or excess.by > self.worst.by):
            self.worst, self.worst_at_s = excess, time_s


class Verdicts:
    """A breach that lasts, or comes back within a second, is one violation."""

    def __init__(self) -> None:
        self.new: list[Violation] = []
        self.unjudged: dict[str, str] = {}
        self.latest: dict[str, Breach] = {}
        self._last_breach_s: dict[str, float] = {}

    def breach(self, time_s: float, name: str, message: str, excess: Excess | None = None) -> Breach:
        last_s = self._last_breach_s.get(name)
        self._last_breach_s[name] = time_s
        if last_s is None or abs(time_s - last_s) > HEALED_AFTER_S:
            self.new.append(Violation(time_s, name, PROPERTIES[name], message))
            self.latest[name] = Breach(self.new[-1], time_s)
        self.latest[name].extend(time_s, excess)
        return self.latest[name]

    def cannot_judge(self, why: str, *names: str) -> None:
        for name in names:
            self.unjudged.setdefault(name, why)

    def take(self) -> list[Violation]:
        new, self.new = self.new, []
        return new
