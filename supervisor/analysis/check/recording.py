"""One pass over one recording."""

import os
from collections.abc import Iterable
from itertools import chain, islice
from operator import attrgetter
from typing import Literal, NamedTuple

from ...assurance.wire import Violation, WireMonitor
from ...assurance.wire.view import ACTUATORS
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
from . import drive_feed
from .followers import Move
from .life_cycle import LifeCycle
from .results import CheckResult, Engagement, Event

Output = Literal["findings", "csv", "report"]

_START_FRAMES = 10_000
# A step back this long is not two frames that were swapped, but two runs that were joined.
_JOIN_S = 0.1025
_REFUSALS = {
    Traffic.NONE: "the recording holds no CAN frames",
    Traffic.OTHER: "the recording holds no by-wire traffic: no brake, throttle or steering frames",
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
            _check(recording, _Pass(result, policy, kit or NamedKit(), output), named=channel is not None)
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
        one_pass.read(recording)
    except RecordingError as error:  # What was found before the damage still stands.
        one_pass.result.error = str(error)
    else:
        refuse_other_traffic()  # Of a named channel, that is known only now.
    one_pass.finish(recording)


class _Pass:
    def __init__(self, result: CheckResult, policy: Policy, kit: NamedKit, output: Output) -> None:
        self.result, self._policy, self._kit, self._output = result, policy, kit, output
        self._monitor = WireMonitor(policy, versions=kit.versions)
        self._view = self._monitor.view
        self._view.assume(kit.platform, kit.brake_kind)
        self._life = LifeCycle(self._view, self)
        self._feed: drive_feed.DriveFeed | None = None
        self._error_frames = self._joins = 0

    def read(self, recording: Recording) -> None:
        frames, start = iter(recording), []
        try:
            for frame in islice(frames, _START_FRAMES):
                start.append(frame)  # One by one, so that an error leaves the frames before it.
        except RecordingError:
            self._read(start, ())
            raise
        self._read(start, frames)

    def _read(self, start: list[Frame], rest: Iterable[Frame]) -> None:
        if not start:
            return
        early = KnownKit()
        next(decoded(start, early))  # It looks ahead for the version frames.
        for version in early.versions.values():
            self._view.follow_version(version)
        origin_s = start[0].time_s or 0.0
        if self._output != "findings":
            plots = self._output == "report"
            self._feed = drive_feed.DriveFeed(
                self.result.file, self._policy, self._view, origin_s, plots=plots
            )
        self._follow(chain(start, rest), origin_s)

    def _follow(self, frames: Iterable[Frame], origin_s: float) -> None:
        """The loop that every frame goes through, so it keeps what it needs in local names."""
        view, life, feed, observe = self._view, self._life, self._feed, self._monitor.observe
        ids = self._monitor.ids | drive_feed.IDS if feed else self._monitor.ids
        count, now_s, stamp_s = 0, 0.0, origin_s
        try:
            for count, (stamp_s, frame_id, data, _, kind) in enumerate(frames, 1):  # type: ignore[assignment]  # noqa: B007
                if kind:
                    self._error_frames += kind is FrameKind.ERROR
                elif frame_id in ids:
                    # In whole microseconds from the first frame, every format gives the very same numbers.
                    time_s = ((stamp_s - origin_s) * 1e6 + 0.5) // 1 / 1e6
                    if time_s > now_s:
                        now_s = time_s
                    elif now_s - time_s > _JOIN_S:
                        self._joins += 1
                        now_s = round(now_s + 1.0, 6)
                        origin_s = stamp_s - now_s
                    if now_s >= life.due_s:
                        life.before_frame(now_s)
                    if found := observe(now_s, frame_id, data):
                        self._add_violations(found)
                    if view.changed:
                        life.update(now_s)
                    if feed and frame_id in drive_feed.IDS:
                        feed.frame(now_s, frame_id, data)
        finally:
            self.result.frames, self.result.duration_s = count, now_s

    def _add_violations(self, found: Iterable[Violation]) -> None:
        for violation in found:
            self.result.add_violation(violation)
            if self._feed:
                self._feed.violation(violation)

    def engagement(self, engagement: Engagement) -> None:
        self.result.add_engagement(engagement)

    def event(self, event: Event) -> None:
        self.result.add_event(event)
        if self._feed:
            self._feed.event(event)

    def move(self, time_s: float, move: Move, detail: str = "") -> None:
        if self._feed:
            self._feed.move(time_s, move, detail)

    def finish(self, recording: Recording) -> None:
        result = self.result
        self._add_violations(self._monitor.finish(result.duration_s))
        self._life.finish(result.duration_s)
        result.violations.sort(key=attrgetter("time_s"))
        result.channel, result.incomplete = recording.channel, recording.cut or recording.dropped_frames
        versions = sorted(self._view.versions.values(), key=lambda version: version.module or "")
        result.firmware = {str(v.module): f"{v.firmware} on {v.platform}" for v in versions if v.module}
        notes = [*filter(None, map(unsupported_reason, versions))]
        if self._error_frames:
            notes.append(f"the bus had {self._error_frames:,} error frame(s)")
        if self._joins:
            notes.append(f"time jumps back {self._joins:,} time(s); what follows is placed one second later")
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
        return unjudged
