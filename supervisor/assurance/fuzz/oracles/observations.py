"""What the supervisor has been told and has sent, decoded afresh. It shares no logic with the core.

Most oracles judge by this rather than by the simulator's truth, so they stay right on a faulty bus.
"""

import math
from collections import deque
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any

import can

from ....policy import Policy
from ....protocol import (
    COMMAND_IDS,
    COMMAND_PERIOD_S,
    BrakeCommand,
    Dialect,
    Gear,
    GearCommand,
    Id,
    LicenceFeature,
    Module,
    SteeringCommand,
    ThrottleCommand,
    UlcCommand,
    Version,
    database,
    decode_data,
    is_classic_data_frame,
)
from ....sim import CarConfig

NEVER = -math.inf
STANDSTILL_MPS = 0.05
KIT_LOST_S = 1.9
REPORTS = {
    "steering": Id.STEERING_REPORT,
    "brake": Id.BRAKE_REPORT,
    "throttle": Id.THROTTLE_REPORT,
    "gear": Id.GEAR_REPORT,
    "misc": Id.MISC_REPORT,
    "ulc": Id.ULC_REPORT,
    "brake_info": Id.BRAKE_INFO,
}
_NAMES = {int(frame_id): name for name, frame_id in REPORTS.items()}
_SLOW = ("gear", "misc", "brake_info")
_MATTERS = frozenset({*_NAMES, *map(int, COMMAND_IDS), int(Id.VERSION), int(Id.LICENCE)})


class Seen:
    def __init__(self, policy: Policy, car: CarConfig) -> None:
        self.policy = policy
        self.now = 0.0
        axes, timing = policy.axes, policy.timing
        self.owners = {"steering": axes.steering, "brake": axes.pedals, "throttle": axes.pedals}
        self.modules = [name for name, owner in self.owners.items() if owner != "none"]
        self.needed = list(dict.fromkeys(["steering", "gear", "misc", *self.modules]))
        self.needed += ["brake"] * (axes.pedals == "none" and axes.brake_cancels) + ["ulc"] * policy.uses_ulc
        self.timeouts_s = {
            name: timing.slow_report_timeout_s if name in _SLOW else timing.report_timeout_s
            for name in REPORTS
        }
        self.last: dict[str, Any] = dict.fromkeys(REPORTS)
        self.heard_at = dict.fromkeys(REPORTS, NEVER)
        self.angles: deque[tuple[float, float]] = deque(maxlen=32)
        self.last_speed_mps = math.inf
        self.speed_known_at = self.angle_known_at = self.rests_since = NEVER
        self.late_at: dict[str, float] = {}
        """When each needed report last came after its timeout."""
        self.rival_at = self.driver_shift_at = NEVER
        self.contested_at: dict[type, float] = {}
        self.licensed = False
        self._kit_lost_at = self._version_at = NEVER
        self.modules_named: set[Module] = set()
        self.strange_identity_at = NEVER
        """When a version or licence frame last said something that the car did not."""
        self.sent: dict[type, Any] = {}
        self.sent_at: dict[type, float] = {}

        self._car = car
        self.dialect = Dialect.of(car.versions)
        if policy.kit.alert_bit != "auto":
            self.dialect = replace(self.dialect, has_alert=policy.kit.alert_bit)
        self._decode = lru_cache(512)(lambda frame_id, data: decode_data(frame_id, data, self.dialect))

    def hear(self, frame: can.Message) -> None:
        """Not for the supervisor's own echo."""
        if frame.arbitration_id not in _MATTERS or not is_classic_data_frame(frame):
            return
        message = self._decode(frame.arbitration_id, bytes(frame.data))
        if message is not None and frame.arbitration_id in _NAMES:
            if len(frame.data) >= full_length(frame.arbitration_id):
                self._hear_report(_NAMES[frame.arbitration_id], message)
        elif isinstance(message, Version):
            self._version_at = self.now
            self.modules_named.update(filter(None, [message.module]))
            if message not in self._car.versions:
                self.strange_identity_at = self.now
        elif isinstance(message, LicenceFeature):
            self.licensed = message.ready and message.enabled
        elif _takes_control(message):
            self.rival_at = self.contested_at[type(message)] = self.now

    def note_sent(self, frame: can.Message) -> Any:
        message = self._decode(frame.arbitration_id, bytes(frame.data))
        self.sent[type(message)], self.sent_at[type(message)] = message, self.now
        return message

    def _hear_report(self, name: str, report: Any) -> None:
        before = self.last[name]
        if name in self.needed and self.fresh(name) is None:
            self.late_at[name] = self.now
        self.last[name], self.heard_at[name] = report, self.now
        if name == "steering":
            if report.speed_mps is not None:
                self.rests_since = self.rests_since if self.at_rest else self.now
                self.last_speed_mps, self.speed_known_at = abs(report.speed_mps), self.now
            if report.angle_deg is not None:
                self.angles.append((self.now, report.angle_deg))
                self.angle_known_at = self.now
        elif (
            name == "gear" and before and report.driver and (not before.driver or before.gear != report.gear)
        ):
            self.driver_shift_at = self.now

    def fresh(self, name: str) -> Any:
        return self.last[name] if self.now - self.heard_at[name] < self.timeouts_s[name] else None

    @property
    def speed_mps(self) -> float | None:
        report = self.fresh("steering")
        return None if report is None or report.speed_mps is None else float(abs(report.speed_mps))

    @property
    def angle_deg(self) -> float | None:
        report = self.fresh("steering")
        return None if report is None or report.angle_deg is None else float(report.angle_deg)

    @property
    def gear(self) -> Gear | None:
        report = self.fresh("gear")
        return None if report is None or report.gear is None else Gear(report.gear)

    @property
    def at_rest(self) -> bool:
        return self.last_speed_mps <= STANDSTILL_MPS

    @property
    def speed_is_late(self) -> bool:
        """The report has only now come, after its timeout, so the reaction went by the speed before it."""
        return self.late_at.get("steering") == self.now

    @property
    def parked(self) -> bool:
        return self.at_rest and self.speed_mps is not None and self.gear is Gear.PARK

    @property
    def speed_limit_mps(self) -> float:
        speed = self.policy.speed
        return min(speed.max_mps, speed.max_reverse_mps if self.gear in (Gear.REVERSE, None) else math.inf)

    @property
    def kit_may_be_lost(self) -> bool:
        """BUS-1. After a long silence nothing is sent until version frames name the kit again."""
        if self.now - max(self.heard_at[name] for name in self.needed) > KIT_LOST_S:
            self._kit_lost_at = self.now
        elif self._kit_lost_at < self._version_at < self.now - 2 * COMMAND_PERIOD_S:
            self._kit_lost_at = NEVER
        return self._kit_lost_at > NEVER

    @property
    def identity_is_true(self) -> bool:
        """A false version frame can leave the supervisor with another dialect or geometry for a while."""
        return self.strange_identity_at == NEVER

    def reports_enabled(self, module: str) -> bool:
        report, ulc = self.last[module], self.last["ulc"]
        if self.owners[module] == "ulc":
            on = ulc and (ulc.steering_enabled if module == "steering" else ulc.pedals_enabled)
            return bool(on and not ulc.timeout and report and report.enabled)
        return bool(report and report.enabled and not report.timeout)

    def sends_enabled(self, module: str) -> bool:
        if self.owners[module] == "ulc":
            ulc = self.sent.get(UlcCommand)
            return bool(ulc and (ulc.steering if module == "steering" else ulc.pedals))
        command = self.sent.get(COMMANDS[module])
        return bool(command and command.enable)


COMMANDS: dict[str, type] = {"steering": SteeringCommand, "brake": BrakeCommand, "throttle": ThrottleCommand}


@cache
def full_length(frame_id: int) -> int:
    return database().get_message_by_frame_id(frame_id).length


def _takes_control(message: object) -> bool:
    if isinstance(message, BrakeCommand | ThrottleCommand | SteeringCommand):
        return message.enable and not message.from_ulc
    if isinstance(message, GearCommand):
        return message.gear is not None and not message.from_ulc
    return isinstance(message, UlcCommand) and (message.pedals or message.steering)
