"""Builds a `Drive` from what happened, in order of time. It knows no file format."""

import math
from collections import deque
from typing import Any

from ...audit.records import wall_time
from ...policy import Policy, load_policy
from ...protocol import (
    BrakeReport,
    Dialect,
    GpsPosition,
    Id,
    Message,
    Module,
    SteeringCommand,
    SteeringReport,
    ThrottleReport,
    Version,
    decode_data,
)
from .drive_model import SIGNALS, DisengagementRow, Drive, Event, RuleTally, Span, Usage
from .hard_braking import HardBrakingDetector
from .initiators import forgives_timeout, initiator_of, is_clean_ending
from .series import GAP_S, Series

SECONDS_BEFORE = 5.0
MAX_CLOSE_UPS = 200
MAX_LISTED = 5_000
MAX_EVENTS_BEFORE = 12
DRIVER_TORQUE_NM = 1.5
POSITION_TIMEOUT_S = 3.0
DAY_S = 86_400

DRIVING = ("engaging", "engaged")
_NEEDED_IDS = frozenset(
    {
        Id.STEERING_COMMAND,
        Id.STEERING_REPORT,
        Id.BRAKE_REPORT,
        Id.THROTTLE_REPORT,
        Id.GPS_POSITION,
        Id.VERSION,
    }
)


class DriveBuilder:
    """Every `time_s` is on one clock of the caller's choice. The chart `system` gives the disengagements."""

    def __init__(
        self, title: str, *, source: str = "", policy: Policy | None = None, plots: bool = True
    ) -> None:
        """Without `plots`, only what the export needs is kept. `policy` gives the brake's calibration."""
        policy = policy or load_policy("default")
        self.drive = Drive(title=title, source=source or title)
        """Set its `vin` and `facts` directly."""
        self.brake_nm_per_mps2 = policy.brake.torque_nm_per_mps2
        self.driver_has_pedals = policy.axes.pedals == "none"
        self._plots = plots
        self._series = {name: Series() for name in SIGNALS} if plots else {}
        self._tallies: dict[tuple[str, str], RuleTally] = {}
        self._events: deque[Event] = deque(maxlen=MAX_EVENTS_BEFORE)
        self._versions: dict[Module | None, Version] = {}
        self._dialect = Dialect()
        self._start_s: float | None = None
        self._wall_minus_time_s: float | None = None
        self._day: float | None = None
        self._month = ""
        self._mode = ""
        self._engagement = Usage()
        self._awaiting_driver: DisengagementRow | None = None
        self._speed: tuple[float, float | None] = (-math.inf, None)
        self._position: tuple[float, float | None, float | None] = (-math.inf, None, None)
        self._commanded_s = -math.inf
        self._hard_braking = HardBrakingDetector(self._wall_time)

    def clock(self, time_s: float, wall_s: float) -> None:
        """Say what Unix time `time_s` is. Repeat it if the wall clock may have been set since."""
        self._wall_minus_time_s = wall_s - time_s

    def frame(self, time_s: float, frame_id: int, data: bytes) -> None:
        """A classic data frame, in either direction."""
        message = decode_data(frame_id, data, self._dialect) if frame_id in _NEEDED_IDS else None
        if isinstance(message, Version) and self._versions.get(message.module) != message:
            self._versions[message.module] = message
            self._dialect = Dialect.of(self._versions.values())
        self.message(time_s, message)

    def message(self, time_s: float, message: Message | None) -> None:
        """As `frame`, for a caller that has decoded it already."""
        at_s = self._advance(time_s)
        if isinstance(message, SteeringReport):
            self._take_steering(at_s, message)
        elif isinstance(message, SteeringCommand):
            self._commanded_s = at_s
            self._plot("allowed_deg", at_s, message.angle_deg if message.enable else None)
        elif isinstance(message, GpsPosition) and message.valid:
            self._position = (at_s, message.latitude_deg, message.longitude_deg)
        elif isinstance(message, BrakeReport | ThrottleReport):
            if (message.driver or message.override) and not self.driver_has_pedals:
                self._driver_acts(at_s)
            if isinstance(message, BrakeReport) and self._plots:
                decel = message.decel_mps2(message.output, self.brake_nm_per_mps2)
                self._plot("brake_mps2", at_s, decel)

    def asked(self, time_s: float, angle_rad: float) -> None:
        """The wheel angle that the client asked for, before any limit."""
        self._plot("asked_deg", self._advance(time_s), math.degrees(angle_rad))

    def state(self, chart: str, state: str) -> None:
        """A chart's state at the start. Needed only for a chart that may never leave it."""
        if self._plots:
            self.drive.timelines[chart] = [Span(0.0, state, "")]

    def transition(
        self,
        time_s: float,
        chart: str,
        source: str,
        target: str,
        cause: str,
        detail: str = "",
        *,
        initiator: str | None = None,
    ) -> None:
        """`initiator` is for a cause that is not one of the system chart's."""
        at_s = self._advance(time_s)
        initiator = initiator or initiator_of(cause)
        if self._plots:
            spans = self.drive.timelines.setdefault(chart, [Span(0.0, source, "")])
            if source != target:
                self._list(spans, Span(at_s, target, cause), Span(at_s, "not shown", "too many changes"))
            self._events.append(Event(at_s, chart, f"{source} → {target} ({cause})"))
        row = self._awaiting_driver
        if forgives_timeout(chart, target) and row and row.cause == "client_timeout" and not row.speed_mps:
            self.drive.disengagements.pop()
            self._awaiting_driver = None
        if chart != "system":
            return
        self._mode = target
        if source in DRIVING and target not in DRIVING:
            if not is_clean_ending(cause, target):
                self._disengage(at_s, initiator, cause, detail, (source, target))
        elif target in DRIVING and source not in DRIVING:
            self._engagement, self._awaiting_driver = Usage(), None
        if initiator == "driver":
            self._driver_acts(at_s)

    def finding(
        self, time_s: float, rule: str, code: str, verdict: str, message: str, count: int = 1
    ) -> None:
        """An episode of `count` limits, denials or violations."""
        at_s = self._advance(time_s)
        first = RuleTally(rule=rule, code=code, verdict=verdict, first_s=at_s, example=message)
        tally = self._tallies.setdefault((code, verdict), first)
        tally.episodes, tally.count = tally.episodes + 1, tally.count + count
        if self._plots:
            self._events.append(Event(at_s, verdict, f"{rule} {code}: {message}"))
            self._list(self.drive.findings, self._events[-1])

    def recurrence(self, code: str, verdict: str) -> None:
        """One more of a finding's episode."""
        if tally := self._tallies.get((code, verdict)):
            tally.count += 1

    def notice(self, time_s: float, text: str) -> None:
        if self._plots:
            self._events.append(Event(self._advance(time_s), "notice", text))
            self._list(self.drive.notices, self._events[-1])

    def speed_mps(self, at_s: float) -> float | None:
        """The last reported speed, unless it is stale by `at_s`, which counts from the drive's start."""
        return self._speed[1] if at_s - self._speed[0] <= GAP_S else None

    def finish(self, verdict: str, *, ok: bool, status: str = "") -> Drive:
        drive = self.drive
        if self._mode in DRIVING:
            detail = "The record ends while engaged."
            self._disengage(drive.duration_s, "unknown", "record_ends", detail, (self._mode, ""))
        self._hard_braking.finish()
        drive.hard_braking = self._hard_braking.events
        drive.verdict, drive.ok, drive.status = verdict, ok, status or ("ok" if ok else "finding")
        drive.rules = sorted(
            self._tallies.values(), key=lambda tally: (tally.rule, tally.code, tally.verdict)
        )
        drive.signals = {name: series.points() for name, series in self._series.items()}
        drive.thinned = any(series.thinned for series in self._series.values())
        return drive

    def _advance(self, time_s: float) -> float:
        drive = self.drive
        if self._start_s is None:
            self._start_s = time_s
        if drive.started is None:
            drive.started = self._wall_time(0.0)
        at_s = time_s - self._start_s
        if at_s > drive.duration_s:
            if self._mode == "engaged":
                self._use(at_s - drive.duration_s, 0.0)
            drive.duration_s = at_s
        return at_s

    def _use(self, seconds: float, metres: float) -> None:
        if self._wall_minus_time_s is not None and self._start_s is not None:
            day = (self._start_s + self.drive.duration_s + self._wall_minus_time_s) // DAY_S
            if day != self._day:
                self._day, self._month = day, (wall_time(day * DAY_S) or "")[:7]
        month = self.drive.months.get(self._month) or self.drive.months.setdefault(self._month, Usage())
        for usage in (month, self._engagement):
            usage.engaged_s += seconds
            usage.engaged_m += metres

    def _take_steering(self, at_s: float, report: SteeringReport) -> None:
        (before_s, before_mps), speed_mps = self._speed, report.speed_mps and abs(report.speed_mps)
        self._speed = (at_s, speed_mps)
        if speed_mps is not None:
            self._hard_braking.add(at_s, speed_mps, self._mode or "standby")
        if speed_mps is not None and before_mps is not None and 0 < at_s - before_s <= GAP_S:
            metres = (speed_mps + before_mps) / 2 * (at_s - before_s)
            self.drive.distance_m += metres
            if self._mode == "engaged":
                self._use(0.0, metres)
        # The motor's own work shows in the torque, so it counts only once the module has let go.
        if report.override or (not report.enabled and abs(report.torque_nm or 0.0) >= DRIVER_TORQUE_NM):
            self._driver_acts(at_s)
        self._plot("measured_deg", at_s, report.angle_deg)
        self._plot("speed_mps", at_s, speed_mps)
        if at_s - self._commanded_s > GAP_S:  # The ULC steers, or the commands are not in the record.
            self._plot("allowed_deg", at_s, report.command_deg if report.enabled else None)

    def _disengage(
        self, at_s: float, initiator: str, cause: str, detail: str, modes: tuple[str, str]
    ) -> None:
        has_position = at_s - self._position[0] < POSITION_TIMEOUT_S
        row = DisengagementRow(
            time_s=at_s,
            wall_time=self._wall_time(at_s),
            initiator=initiator,
            cause=cause,
            detail=detail,
            from_mode=modes[0],
            to_mode=modes[1],
            speed_mps=self.speed_mps(at_s),
            latitude_deg=self._position[1] if has_position else None,
            longitude_deg=self._position[2] if has_position else None,
            engaged_s=self._engagement.engaged_s,
            engaged_m=self._engagement.engaged_m,
        )
        if len(self.drive.disengagements) < MAX_CLOSE_UPS:
            since_s = at_s - SECONDS_BEFORE
            row.events_before = [event for event in self._events if event.time_s >= since_s]
            row.signals_before = {name: series.recent(since_s) for name, series in self._series.items()}
        self.drive.disengagements.append(row)
        self._awaiting_driver = row

    def _driver_acts(self, at_s: float) -> None:
        if (row := self._awaiting_driver) is not None:
            row.takeover_s, self._awaiting_driver = at_s - row.time_s, None

    def _wall_time(self, at_s: float) -> str | None:
        if self._wall_minus_time_s is None or self._start_s is None:
            return None
        return wall_time(self._start_s + at_s + self._wall_minus_time_s)

    def _plot(self, name: str, at_s: float, value: float | None) -> None:
        if self._plots:
            self._series[name].add(at_s, value if value is not None and math.isfinite(value) else None)

    def _list(self, items: list[Any], item: object, overflow: object = None) -> None:
        if len(items) < MAX_LISTED:
            items.append(item)
            return
        self.drive.unlisted += 1
        if len(items) == MAX_LISTED and overflow is not None:
            items.append(overflow)
