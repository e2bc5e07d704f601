"""Checks one recording, in one pass."""

import os
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from math import inf
from operator import attrgetter
from typing import Literal, NamedTuple

from ...assurance.wire import Violation, WireMonitor
from ...assurance.wire.view import ACTUATORS
from ...assurance.wire.violations import Breach
from ...policy import Policy
from ...protocol import BrakeKind, Module, Platform, Version, unsupported_reason
from ...recordings import (
    Frame,
    FrameKind,
    KnownKit,
    Recording,
    RecordingError,
    Traffic,
    decoded,
    open_recording,
)
from ...recordings.ros.driver import RAW_FRAMES
from ...recordings.timeline import ClockError, Timeline
from . import drive_feed
from .agreement import Agreement
from .followers import Move
from .life_cycle import LifeCycle
from .results import CheckResult, Engagement, Event, Finding

Output = Literal["findings", "csv", "report"]

_START_FRAMES = 10_000
# A recorder of ROS topics may stall for this long while the commands go on.
_RECORDER_STALL_S = 0.5
_WITHOUT_RAW_FRAMES = {
    "reserved_bits": "decoded topics do not show them",
    "period": "commands have the recorder's times, so a short pause counts only if a module timed out",
    **dict.fromkeys(("steering_rate", "counter"), "a recorder may drop or bunch a topic's messages"),
}
_REFUSALS = {
    Traffic.NONE: "the recording holds no CAN frames",
    Traffic.OTHER: "the recording holds no by-wire traffic: no brake, throttle or steering frames or topics; "
    "record the bus between the computer and the kit",
    Traffic.DBW2: "the recording is of DBW2, the kit's next generation, whose protocol is not supported",
}
_NO_TIMESTAMPS = "check needs timestamps, and this recording has none; record with candump -L or -ta"


class NamedKit(NamedTuple):
    """What the user says of the kit. It outranks the recording's version frames."""

    versions: tuple[Version, ...] = ()
    platform: Platform | None = None
    brake_kind: BrakeKind | None = None


def check_recording(
    path: str | os.PathLike[str],
    policy: Policy,
    *,
    kit: NamedKit | None = None,
    channel: str | None = None,
    output: Output = "findings",
) -> CheckResult:
    """A file that cannot be checked gives a result with an `error`. `csv` and `report` add a `drive`."""
    result = CheckResult(os.fspath(path))
    try:
        with open_recording(path, channel) as recording:
            result.file, result.format = recording.name, recording.format
            _check(
                recording,
                _Pass(recording, result, policy, kit or NamedKit(), output),
                named=channel is not None,
            )
    except ClockError as error:
        return CheckResult(result.file, str(RecordingError(result.file, str(error))), result.format)
    except RecordingError as error:
        result.error = str(error)
    return result


def _check(recording: Recording, one_pass: "_Pass", named: bool) -> None:
    def refuse_other_traffic() -> None:
        if recording.traffic in _REFUSALS:
            raise RecordingError(recording.name, _REFUSALS[recording.traffic])

    if not named:
        refuse_other_traffic()
    if not recording.has_timestamps:
        raise RecordingError(recording.name, _NO_TIMESTAMPS)
    try:
        one_pass.read()
    except RecordingError as error:  # What was found before the damage still stands.
        one_pass.result.error = str(error)
    else:
        refuse_other_traffic()  # Of a named channel, that is known only now.
    one_pass.finish()


class _Pass:
    def __init__(
        self, recording: Recording, result: CheckResult, policy: Policy, kit: NamedKit, output: Output
    ) -> None:
        self._recording, self.result, self._policy, self._output = recording, result, policy, output
        self._monitor = WireMonitor(policy, versions=kit.versions)
        self._view = self._monitor.view
        self._view.assume(kit.platform, kit.brake_kind)
        self._life = LifeCycle(self._view, self)
        self._agreement = Agreement(self._view)
        self._timeline: Timeline | None = None
        self._feed: drive_feed.DriveFeed | None = None
        self._lasting: dict[str, Breach] = {}
        self._doubted_pause: Breach | None = None
        self._timed_out_s = -inf
        self._error_frames = 0

    def read(self) -> None:
        frames, start = self._counted(), []
        try:
            for frame in islice(frames, _START_FRAMES):
                start.append(frame)  # One by one, so that an error leaves the frames before it.
        except RecordingError:
            self._read(start, ())
            raise
        self._read(start, frames)

    def _counted(self) -> Iterator[Frame]:
        result = self.result
        for result.frames, frame in enumerate(self._recording, 1):
            if frame.kind is FrameKind.ERROR:
                self._error_frames += 1
            yield frame

    def _read(self, start: list[Frame], rest: Iterable[Frame]) -> None:
        if not start:
            return
        early = KnownKit()
        next(decoded(start, early))  # It looks ahead for the version frames.
        for version in early.versions.values():
            self._view.follow_version(version)
        self._timeline = timeline = Timeline(start[0].time_s or 0.0, lambda: self._life.is_engaged)
        if self._output != "findings":
            plots = self._output == "report"
            self._feed = drive_feed.DriveFeed(
                self.result.file, self._policy, self._view, timeline, plots=plots
            )
        self._follow(timeline.follow(chain(start, rest), self._monitor.ids | drive_feed.IDS))

    def _follow(self, frames: Iterable[tuple[float, int, bytes]]) -> None:
        """The loop that every frame goes through, so it keeps what it needs in local names."""
        view, life, feed, observe = self._view, self._life, self._feed, self._monitor.observe
        now_s = 0.0
        try:
            for now_s, frame_id, data in frames:
                if now_s >= life.due_s:
                    life.before_frame(now_s)
                    self._judge_pause(now_s)
                if found := observe(now_s, frame_id, data):
                    self._take(found)
                if view.changed:
                    self._agreement.update()
                    life.update(now_s)
                if feed and frame_id in drive_feed.IDS:
                    feed.frame(now_s, frame_id, data)
        finally:
            self.result.duration_s = now_s

    def _take(self, found: Iterable[Violation]) -> None:
        for violation in found:
            breach = self._monitor.breach_of(violation)
            if violation.property == "period" and RAW_FRAMES in self._recording.unknown:
                self._doubted_pause = breach
            else:
                self._begin(breach)

    def _judge_pause(self, now_s: float) -> None:
        """A pause in a command topic is the client's if it is long, or if a module timed out in it."""
        pause = self._doubted_pause
        if pause and now_s > pause.violation.time_s + _RECORDER_STALL_S:
            is_long = pause.worst is not None and pause.worst.value > 1000 * _RECORDER_STALL_S
            if is_long or pause.violation.time_s < self._timed_out_s < pause.until_s + _RECORDER_STALL_S:
                self._doubted_pause = None
                self._begin(pause)

    def _begin(self, breach: Breach) -> None:
        """The property's breach before this one is now known to be over."""
        if over := self._lasting.get(breach.violation.property):
            self.result.add_violation(Finding.of(over))
        self._lasting[breach.violation.property] = breach
        if self._feed:
            self._feed.violation(breach)

    def engagement(self, engagement: Engagement) -> None:
        self.result.add_engagement(engagement)

    def event(self, event: Event) -> None:
        self.result.add_event(event)
        if event.cause == "command_timeout":
            self._timed_out_s = event.time_s
        if self._feed:
            self._feed.event(event)

    def move(self, time_s: float, move: Move, detail: str = "") -> None:
        if self._feed:
            self._feed.move(time_s, move, detail)

    def finish(self) -> None:
        result, recording = self.result, self._recording
        self._agreement.finish()
        self._take(self._monitor.finish(result.duration_s))
        self._life.finish(result.duration_s)
        self._judge_pause(inf)
        for breach in self._lasting.values():
            result.add_violation(Finding.of(breach))
        result.violations.sort(key=attrgetter("time_s", "property"))
        result.channel, result.incomplete = recording.channel, recording.cut or recording.dropped_frames
        versions = sorted(self._view.versions.values(), key=lambda version: version.module or "")
        result.firmware = {str(v.module): f"{v.firmware} on {v.platform}" for v in versions if v.module}
        notes = [*filter(None, map(unsupported_reason, versions))]
        if self._error_frames:
            notes.append(f"the bus had {self._error_frames:,} error frame(s)")
        notes += self._timeline.warnings if self._timeline else []
        result.warnings += [*recording.warnings, *(f"{result.file}: {note}" for note in notes)]
        result.unjudged = self._unjudged()
        if self._feed:
            result.drive = self._feed.finish(result)

    def _unjudged(self) -> dict[str, str]:
        view, unjudged = self._view, dict(self._monitor.unjudged)
        missing = [name for name in ACTUATORS if view.reports[name].message is None]
        if missing:
            unjudged["life_cycle"] = f"there were no reports from the {' or the '.join(missing)}"
        if Module.STEERING not in view.versions:
            unjudged["firmware"] = "no version frame, so the datasheets' was assumed; name it with --firmware"
        absent = [name for name in ("gear", "misc") if view.reports[name].message is None]
        if absent:
            unjudged["driver_shift_and_cancel"] = f"there were no {' or '.join(absent)} reports"
        if RAW_FRAMES in self._recording.unknown:
            unjudged = _WITHOUT_RAW_FRAMES | unjudged
        return unjudged | dict(self._recording.unknown)
