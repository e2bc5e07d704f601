"""Runs the core, and records every call as it passes. AUD-1."""

import inspect
import math
import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import wraps
from pathlib import Path
from typing import Any

import can

from ..charts import Composition, load_charts
from ..core import Notice, Status, Supervisor, Transition
from ..core.events import Subscribers
from ..core.supervisor import Problem
from ..policy import Command, Decision, Policy, Rule, Ruling, apply_rules
from .arguments import REQUESTS, text
from .calls import NOT_A_TIME_US, TICK, Call, flags_of, microseconds, seconds
from .chain import Chain
from .keys import load_signer
from .records import header_fields
from .writer import Writer

REVIEW_PERIOD_US = 100_000
# More than this between the two clocks' paces is a step of the wall clock, not the time a call takes.
CLOCK_STEP_S = 0.005
MAX_BACKDATING_S = 10.0


class AuditedSupervisor(Supervisor):
    """A `Supervisor` that writes an audit log. Call `close` to seal it.

    The core sees `now` rounded to the microsecond, which is exactly what the log holds. With `simulated`, the
    caller runs faster than real time, and waits for the writer rather than lose records. `software` names
    the program that drives, with its version, for the log's header.
    """

    def __init__(
        self,
        policy: Policy,
        path: Path | str,
        *,
        key: Path | str | None = None,
        rules: Iterable[Rule] = (),
        charts: Composition | None = None,
        wall_clock: Callable[[], float] | None = None,
        simulated: bool = False,
        software: str | None = None,
    ) -> None:
        if not isinstance(software, str | None):
            raise TypeError(f'expected software as text, such as "planner 1.4.2", not {software!r}')
        charts = charts or load_charts()
        super().__init__(policy, charts=charts)
        self._program_rules = tuple(rules)
        self._submission: Command | Ruling | None = None
        self._wall_clock = wall_clock or time.time
        self._clock_runs = wall_clock is not None or not simulated
        self._clocks_are_real = wall_clock is None and not simulated
        self._wall_minus_now_s: float | None = None
        self._review_at_us = NOT_A_TIME_US + 1
        self._log_problem: str | None = None
        # Subscribers hear of an event only once it is queued, so a call that they make is recorded after it.
        self._unlogged: list[Transition | Notice] = []
        self._transitions: Subscribers[Transition] = Subscribers()
        self._notices: Subscribers[Notice] = Subscribers()
        super().subscribe(self._unlogged.append)
        super().subscribe_notices(self._unlogged.append)

        signer = None if key is None else load_signer(Path(key))
        public_key = signer.public_key if signer else None
        header = header_fields(
            policy,
            charts,
            software=software,
            wall_s=self._wall_clock(),
            public_key=public_key,
            simulated=simulated,
        )
        self._writer = Writer(Path(path), policy, Chain(signer), header, blocking=simulated)

    def receive(self, frame: can.Message, now: float) -> None:
        time_us = microseconds(now)
        super().receive(frame, seconds(time_us))
        call: Call
        try:
            flags = 0
            if frame.is_extended_id or frame.is_error_frame or frame.is_remote_frame or frame.is_fd:
                flags = flags_of(frame)
            data = bytes(frame.data)
            call = (("rx", int(frame.arbitration_id), flags, len(data)), time_us, data)
        except Exception:  # Whatever this was, the core has dealt with it.
            call = (("unreadable",), time_us, None)
        self._writer.add_call(call)
        if self._unlogged or time_us >= self._review_at_us:
            self._follow_up(time_us)

    def tick(self, now: float) -> list[can.Message]:
        time_us = microseconds(now)
        frames = super().tick(seconds(time_us))
        self._writer.add_call((TICK, time_us, None))
        for frame in frames:
            data = bytes(frame.data)
            self._writer.add_call((("tx", frame.arbitration_id, 0, len(data)), time_us, data))
        if self._unlogged or time_us >= self._review_at_us:
            self._follow_up(time_us)
        return frames

    def submit(self, command: Command | Ruling, now: float) -> Decision:
        time_us, self._submission = microseconds(now), command
        decision = super().submit(command, seconds(time_us))
        self._record(("submit",), time_us, (self._submission, decision))
        return decision

    def set_problem(self, problem: Problem, description: str | None, now: float) -> None:
        time_us = microseconds(now)
        super().set_problem(problem, description, seconds(time_us))
        self._record(("set_problem",), time_us, (problem, description))

    def subscribe(self, callback: Callable[[Transition], object]) -> Callable[[], None]:
        return self._transitions.add(callback)

    def subscribe_notices(self, callback: Callable[[Notice], object]) -> Callable[[], None]:
        return self._notices.add(callback)

    @property
    def status(self) -> Status:
        status, lost = super().status, self._writer.lost
        return replace(status, audit_records_lost=lost) if lost else status

    @property
    def sealed(self) -> bool:
        """After `close`: whether the log got its seal."""
        return self._writer.sealed

    def note_send_failure(self, frame: can.Message, error: str, now: float) -> None:
        """Record that a frame from `tick` did not reach the bus."""
        fields = {"frame_id": frame.arbitration_id, "data": bytes(frame.data).hex(), "error": text(error)}
        self._note("send_failure", fields, now)

    def note(self, code: str, message: str, now: float, **facts: str) -> None:
        """Record an event of the caller's own."""
        time_s = seconds(microseconds(now))
        self._note("notice", Notice(code=code, message=message, time_s=time_s, facts=facts), now)

    def note_transition(self, transition: Transition) -> None:
        """Record a transition of a chart that the caller runs, as the gateway does. It is not replayed."""
        self._note("transition", transition, transition.time_s)

    def close(self, timeout_s: float = 5.0) -> None:
        """Write what is queued, and seal. After `timeout_s` the log is left as it is."""
        self._writer.close(timeout_s)

    def _submit(self, command: Command | Ruling, kind: type[Command]) -> Decision:
        """A replay has no rules to run, so it is their ruling that is recorded."""
        if self._program_rules and not isinstance(command, Ruling):
            command = apply_rules(self._program_rules, command, self._beliefs.vehicle_state())
        self._submission = command
        return super()._submit(command, kind)

    def _note(self, event: str, payload: object, now: float) -> None:
        time_us = microseconds(now)
        if self._wall_minus_now_s is None:
            self._read_wall_clock(time_us)
        self._writer.add_event(((event,), time_us, payload))

    def _record(self, channel: tuple[str], time_us: int, payload: object) -> None:
        if self._wall_minus_now_s is None:
            self._read_wall_clock(time_us)
        self._writer.add_call((channel, time_us, payload))
        if self._unlogged or time_us >= self._review_at_us:
            self._follow_up(time_us)

    def _follow_up(self, time_us: int) -> None:
        self._read_wall_clock(time_us)
        for event in self._unlogged:
            if isinstance(event, Transition):
                self._writer.add_event((("transition",), time_us, event), urgent=True)
                self._transitions.pending.append(event)
            else:
                self._writer.add_event((("notice",), time_us, event))
                self._notices.pending.append(event)
        self._unlogged.clear()
        if time_us >= self._review_at_us:
            self._review_at_us = time_us + REVIEW_PERIOD_US
            if (problem := self._writer.problem) != self._log_problem:
                self._log_problem = problem
                self.set_problem("audit_lost", problem, seconds(time_us))
        self._transitions.deliver()
        self._notices.deliver()

    def _read_wall_clock(self, time_us: int) -> None:
        known_s = self._wall_minus_now_s
        if known_s is None or self._clock_runs:
            now = seconds(time_us)
            # A caller may date a call in the past, as for a backlog of frames. That is no step of the clock.
            if self._clocks_are_real and abs(time.monotonic() - now) < MAX_BACKDATING_S:
                now = time.monotonic()
            offset_s = self._wall_clock() - now
            if math.isfinite(offset_s) and (known_s is None or abs(offset_s - known_s) > CLOCK_STEP_S):
                self._wall_minus_now_s = offset_s
                self._writer.add_event((("clock",), time_us, offset_s))


def _recording(request: Callable[..., object]) -> Callable[..., object]:
    """A request of the core's, such as `stop`, that records its arguments and its answer."""
    signature = inspect.signature(request)

    @wraps(request)
    def record(self: AuditedSupervisor, *arguments: Any, **options: Any) -> object:
        _, *given = signature.bind(self, *arguments, **options).arguments.items()
        # A default is left out, so that the log shows at a glance what was special about a request.
        asked = {name: value for name, value in given if not _is_default(signature.parameters[name], value)}
        time_us = microseconds(asked.pop("now"))
        answer = request(self, now=seconds(time_us), **asked)
        self._record((request.__name__,), time_us, (asked, answer))
        return answer

    return record


def _is_default(parameter: inspect.Parameter, value: object) -> bool:
    return type(value) is type(parameter.default) and value == parameter.default


for _name in REQUESTS:
    setattr(AuditedSupervisor, _name, _recording(getattr(Supervisor, _name)))
