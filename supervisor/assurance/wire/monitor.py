"""Takes frames in bus order, keeps the view of the bus, and hands each to the properties it bears on."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from math import inf
from typing import Any

from ...policy import Policy
from ...protocol import Id, Version, decode_data
from .bits import flag_problems
from .car import CarResponse
from .fields import mask, shortest_length
from .motion import SENSOR_IDS, Motion
from .pedals import Pedals
from .steering import DirectSteering
from .takeover import Handovers, Overrides
from .timing import MAX_CHIME_GAP_S, MAX_GAP_S, Timing
from .ulc import UlcCommands
from .view import ACTUATORS, BusView, Report, Stream
from .violations import NO_COMMANDS, PROPERTIES, Breach, Verdicts, Violation

Handler = Callable[[float, bytes], None]
Judge = Callable[[float, int, float | None], None]

_SWEEP_S = 0.0175
_COUNT_BYTE = 7
_NOTHING: Sequence[Violation] = ()
_word = int.from_bytes


class WireMonitor:
    def __init__(self, policy: Policy, *, versions: Iterable[Version] = (), guarded: bool = False) -> None:
        """`versions` outrank the version frames.

        `guarded` also judges what only the supervisor promises, and leaves out the car.
        """
        self.view = view = BusView(policy, versions)
        self._guarded = guarded
        self._verdicts = verdicts = Verdicts()
        self._overrides = Overrides(view, verdicts, guarded)
        self._handovers = Handovers(view, verdicts)
        self._pedals = Pedals(view, verdicts, guarded)
        self._ulc = UlcCommands(view, verdicts, guarded)
        self._motion = Motion(view)
        self._car = CarResponse(view, self._motion, verdicts)
        self._timings = {name: Timing(s, view, verdicts, guarded) for name, s in view.streams.items()}
        judges: dict[str, Judge] = {
            "steering": DirectSteering(view, verdicts, guarded).judge,
            "brake": self._pedals.judge_brake,
            "throttle": self._pedals.judge_throttle,
            "ulc": self._ulc.judge,
        }
        self._handlers: dict[int, Handler] = {
            **{int(r.id): self._report_handler(r) for r in view.reports.values()},
            **{int(s.id): self._stream_handler(s, judges[s.name]) for s in view.streams.values()},
            **{
                int(i): self._event_handler(i)
                for i in (Id.GEAR_COMMAND, Id.TURN_SIGNAL_COMMAND, Id.ULC_CONFIG)
            },
            **{int(i): self._motion.handler(i) for i in SENSOR_IDS if not guarded},
            int(Id.VERSION): self._version,
        }
        self.ids = frozenset(self._handlers)
        """The ids that matter. A caller in a hurry may leave out the rest."""
        self._swept_s = self._next_sweep_s = -inf

    def observe(self, time_s: float, frame_id: int, data: bytes) -> Sequence[Violation]:
        """Take a classic data frame of either direction, and give the violations that have now begun."""
        if not self._swept_s <= time_s < self._next_sweep_s:
            self._sweep(time_s)
        if handler := self._handlers.get(frame_id):
            handler(time_s, data)
        return self._verdicts.take() if self._verdicts.new else _NOTHING

    def finish(self, time_s: float) -> Sequence[Violation]:
        self._sweep(time_s)
        return self._verdicts.take()

    def breach_of(self, violation: Violation) -> Breach:
        """Ask as soon as the violation is given, and read the answer once it is over."""
        latest = self._verdicts.latest[violation.property]
        return latest if latest.violation is violation else Breach(violation, violation.time_s)

    def asked(self, time_s: float) -> None:
        """The client has just asked for a release, a stop or a shutdown, which the wire cannot show."""
        self._handovers.asked_at_s = time_s

    def hurried(self) -> None:
        """The sender has just let go of a module or braked harder, so all of its frames may come early."""
        for timing in self._timings.values():
            timing.start_afresh()

    def left_to_time_out(self, stream: str) -> None:
        """The sender releases this stream by silence after one neutral frame, so it owes no EN=0."""
        self._overrides.owed.pop(stream, None)

    def excuse(self, until_s: float) -> None:
        """The sender was held up on purpose, so gaps up to then are not its fault."""
        parts: list[Any] = [*self._timings.values(), self._overrides, self._handovers, self._ulc]
        for part in parts:
            part.excused_until_s = max(part.excused_until_s, until_s)

    @property
    def unjudged(self) -> Mapping[str, str]:
        """The properties that could not be judged, or only in part, each with the reason."""
        view = self.view
        if all(stream.message is None for stream in view.streams.values()):
            judged = {"speed_disagreement"} if self._car.compared_speeds else set()
            return {name: NO_COMMANDS for name in PROPERTIES if name not in judged}
        unjudged: dict[str, str] = {}
        if not self._guarded:
            unjudged |= self._car.unjudged
            unjudged["silent_handover"] = "the bus does not show whether a release was asked for"
        if view.platform is None and view.streams["steering"].enabled_at_s > -inf:
            why = "no version frame names the platform; the widest of the policy's envelopes was applied"
            unjudged |= dict.fromkeys(("steering_angle", "steering_rate"), why)
        used = [name for name in ACTUATORS if view.streams[name].enabled_at_s > -inf]
        if missing := [name for name in used if view.reports[name].message is None]:
            why = f"there were no reports from the {' or the '.join(missing)}"
            unjudged |= dict.fromkeys(("enabled_after_override", "reenabled_without_request"), why)
        return unjudged | self._verdicts.unjudged

    def _sweep(self, time_s: float) -> None:
        """Judge what has failed to happen."""
        jump_s = time_s - self._swept_s
        if -MAX_GAP_S < jump_s < 0:  # Recorders that merge two directions may swap neighbours.
            return
        if not self._guarded and not 0 <= jump_s < MAX_GAP_S and self._swept_s > -inf:
            self._bridge_hole(time_s, jump_s)
        self._swept_s, self._next_sweep_s = time_s, time_s + _SWEEP_S
        for stream in self.view.streams.values():
            if stream.enabled and time_s - stream.time_s > MAX_CHIME_GAP_S:
                self._timings[stream.name].still_silent(time_s)
        if self._guarded:
            self._handovers.sweep(time_s)
        elif self._motion.sample(time_s):
            self._car.judge()

    def _bridge_hole(self, time_s: float, jump_s: float) -> None:
        """The kit never pauses, so when its reports do, the recorder did. Start afresh."""
        view = self.view
        if jump_s > 0 and not any(
            self._swept_s - view.reports[name].time_s < MAX_GAP_S for name in ACTUATORS
        ):
            return
        self._verdicts.cannot_judge("the recording has holes, and they were passed over", "period", "counter")
        self._overrides.owed.clear()
        for name, stream in view.streams.items():
            stream.enabled, stream.flags, stream.time_s = False, -1, -inf
            self._timings[name].count, self._timings[name].armed = None, False

    # Nearly every frame repeats its flags, so each handler is a closure whose usual path makes no call.

    def _report_handler(self, report: Report) -> Handler:
        view, shortest, flags_mask = self.view, shortest_length(report.id), report.flags_mask
        speed_mask = mask(report.id, "speed_kph") if report.name == "steering" else 0

        def handle(time_s: float, data: bytes) -> None:
            if len(data) < shortest:
                return
            word = report.word = _word(data[:8], "little")
            report.time_s = time_s
            if speed_mask and (speed_mps := view.speeds[word & speed_mask]) is not None:
                first = view.speed_at_s == -inf
                view.previous_speed_mps = speed_mps if first else view.speed_mps
                view.speed_mps, view.speed_at_s = speed_mps, time_s
            if word & flags_mask != report.flags:
                self._report_changed(time_s, report, word & flags_mask)

        return handle

    def _report_changed(self, time_s: float, report: Report, flags: int) -> None:
        old = report.message
        report.flags, report.message = flags, self.view.codec.decode(report.id, flags)
        self.view.changed = True
        self._overrides.report_changed(time_s, report, old)
        if self._guarded:
            self._handovers.report_changed(time_s, report, old)
        elif report.name == "gear":
            self._car.gear_reported(time_s, report.message, old)
        if report.name == "gear":
            self._pedals.gear_reported(report.message)

    def _stream_handler(self, stream: Stream, judge: Judge) -> Handler:
        view, guarded, timing = self.view, self._guarded, self._timings[stream.name]
        shortest, flags_mask, owed = shortest_length(stream.id), stream.flags_mask, self._overrides.owed
        has_count, counts = stream.name != "ulc", view.policy.watchdog.count
        meanings = view.codec.memo(partial(self._meaning, stream.id))

        def handle(time_s: float, data: bytes) -> None:
            if len(data) < shortest:
                return
            word = _word(data[:8], "little")
            flags = word & flags_mask
            message, enabled, from_ulc, problems = meanings[flags]
            for problem in problems:
                self._verdicts.breach(time_s, *problem)
            if from_ulc:
                return
            elapsed_s, was_enabled = time_s - stream.time_s, stream.enabled
            if elapsed_s > timing.max_gap_s:
                timing.resumed(time_s, enabled)
            count = data[_COUNT_BYTE] if has_count and len(data) > _COUNT_BYTE else None
            if count is not None and (count != timing.count or counts or timing.armed):
                timing.judge_count(time_s, count, enabled)
            if guarded and stream.name == "brake" and self._pedals.is_harder_braking(word):
                self.hurried()
            if flags != stream.flags:
                self._stream_changed(time_s, stream, flags, message, enabled)
            elif guarded:
                timing.judge_burst(time_s)
            if owed and stream.name in owed:
                self._overrides.judge(time_s, stream)
            stream.time_s = time_s
            if enabled:
                judge(time_s, word, (elapsed_s if elapsed_s > 0 else 0.0) if was_enabled else None)

        return handle

    def _meaning(self, frame_id: Id, flags: int) -> tuple[Any, bool, bool, tuple[tuple[str, str], ...]]:
        message = self.view.codec.decode(frame_id, flags)
        if frame_id == Id.ULC_COMMAND:
            enabled = message.pedals or message.steering
        else:
            enabled = getattr(message, "enable", False)
        problems = flag_problems(self.view, self._guarded, frame_id, flags)
        return message, enabled, getattr(message, "from_ulc", False), problems

    def _stream_changed(self, time_s: float, stream: Stream, flags: int, message: Any, enabled: bool) -> None:
        if self._guarded:
            self._handovers.frame_changed(time_s, stream, message, enabled)
        if enabled and not stream.enabled:
            stream.enabled_at_s = time_s
            self._overrides.raised(time_s, stream)
        stream.flags, stream.message, stream.enabled = flags, message, enabled
        self.view.changed = True

    def _event_handler(self, frame_id: Id) -> Handler:
        shortest, length = shortest_length(frame_id), 8 if frame_id == Id.ULC_CONFIG else 1
        meanings = self.view.codec.memo(partial(self._meaning, frame_id))

        def handle(time_s: float, data: bytes) -> None:
            if len(data) < shortest:
                return
            message, _, from_ulc, problems = meanings[_word(data[:length], "little")]
            for problem in problems:
                self._verdicts.breach(time_s, *problem)
            if length > 1:
                self._ulc.configure(time_s, message)
            elif not from_ulc and getattr(message, "gear", None):
                self._pedals.judge_shift(time_s, message.gear)

        return handle

    def _version(self, time_s: float, data: bytes) -> None:
        version = decode_data(Id.VERSION, data)
        if isinstance(version, Version):
            self.view.follow_version(version)
