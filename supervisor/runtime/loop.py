"""Runs the control loop: the one thread that owns the core and the car's bus.

Each turn waits for a frame, a source or the core's deadline, and then works in order of urgency:

1. the car's frames, answering an override before reading on;
2. the state of the bus;
3. the frames that are due;
4. a small piece of each source's work, so that no flood can keep 1 to 3 waiting (RUN-1).
"""

import math
import select
import time
import traceback
from collections.abc import Callable, Collection, Sequence
from typing import Protocol

import can

from ..core import Supervisor, Transition
from ..core.status import ACTIVE_MODES
from ..protocol import COMMAND_PERIOD_S, Id, decode
from .bus import faults as bus_faults
from .bus.connection import BusConnection
from .bus.readers import BACKLOG_S, Clock
from .bus.simulated_driver import Call

# Reading gives way to sending after this long, however much is waiting.
READ_BUDGET_S = 0.01
# After a stall the modules have timed out anyway, and the backlog is worth reading to its end.
CATCH_UP_BUDGET_S = 0.25
REMINDER_PERIOD_S = 10.0
_COMMAND_OF_REPORT: dict[int, int] = {
    Id.BRAKE_REPORT: Id.BRAKE_COMMAND,
    Id.THROTTLE_REPORT: Id.THROTTLE_COMMAND,
    Id.STEERING_REPORT: Id.STEERING_COMMAND,
    Id.ULC_REPORT: Id.ULC_COMMAND,
}

TAKE_OVER = (
    "the supervisor is stopping and holding the car, and cannot exit yet: take over with the brake pedal"
)
SHIFT_TO_PARK = "the kit's watchdog is armed, so the supervisor cannot exit yet: stop and shift to Park"
SIMULATED = "this car is simulated: press Ctrl-C, or type `brake` at the simulator, and its driver takes over"


class Source(Protocol):
    """Work beside the car's bus: a client's calls, or its bus. It runs on the loop, and must never block."""

    def fileno(self) -> int | None:
        """What to wait on, if anything."""

    @property
    def has_work(self) -> bool:
        """Whether work is left over, so that the loop must not wait."""

    def work(self, now: float, readable: bool) -> None:
        """Called every turn, so at least every 20 ms. Does a fraction of a millisecond's work at most."""


class Log(Protocol):
    """The part of an audited core that takes the runtime's own events."""

    def note(self, code: str, message: str, now: float, **facts: str) -> None: ...

    def note_send_failure(self, frame: can.Message, error: str, now: float) -> None: ...

    def note_transition(self, transition: Transition) -> None: ...


def wait_readable(descriptors: Sequence[int], timeout_s: float) -> Collection[int]:
    try:
        # Not poll or epoll, which round the timeout up to a millisecond.
        return select.select(descriptors, [], [], timeout_s)[0]
    except OSError:  # Closed under us. Its owner finds that out at its next read.
        time.sleep(min(timeout_s, 0.001))
        return descriptors


class ControlLoop:
    """Fill `sources`, `listeners` and `announce`, then `run`. Other threads may only ask it to end."""

    def __init__(
        self,
        core: Supervisor,
        bus: BusConnection,
        *,
        report_timeout_s: float,
        log: Log | None = None,
        clock: Clock = time.monotonic,
        wait: Callable[[Sequence[int], float], Collection[int]] = wait_readable,
    ) -> None:
        self.core, self.bus, self.clock = core, bus, clock
        self.sources: list[Source] = []
        self.listeners: list[Callable[[can.Message, float], object]] = []
        """Each is given every frame from the car, after the core and any answer to it. None may block."""
        self.sent_listeners: list[Callable[[can.Message, float], object]] = []
        """Each is given every frame that the bus took from us. None may block."""
        self.announce: Callable[[str], object] = lambda text: None
        """Tells the person in the car something. It must not block."""
        self.call_simulated_driver: Callable[[Call], bool] = lambda call: False
        self.shortest_shutdown_s = 0.0
        """The loop goes on for this long after a shutdown begins, even if the car is safe at once."""
        self._log, self._wait, self._report_timeout_s = log, wait, report_timeout_s
        self._read_at = clock()
        self._was_held_up = self._mode_changed = False
        self._sent_ids: set[int] = set()
        self._reported_fault: str | None = None
        self._shutdown_cause: str | None = None
        self._shutdown_at: float | None = None
        self._watchdog_is_armed = self._is_interrupted = False
        self._reminder: tuple[str | None, float] = (None, -math.inf)
        core.subscribe(self._follow)

    def request_shutdown(self, cause: str) -> None:
        """REA-10. Safe from any thread, and from a signal handler. It is acted on within a period."""
        self._shutdown_cause = self._shutdown_cause or cause

    def interrupt(self, cause: str) -> None:
        """As `request_shutdown`. During a shutdown it calls a simulated car's driver, and changes no more."""
        self._is_interrupted |= self._shutdown_at is not None
        self.request_shutdown(cause)

    def run(self) -> None:
        """Until a shutdown has made the car safe. If this raises or hangs, the frames stop (STR-3)."""
        try:
            self.bus.discard_waiting()
            while self.turn():
                pass
        except BaseException as error:
            self.note("loop_failed", f"the control loop raised {error!r}", traceback=traceback.format_exc())
            raise

    def turn(self) -> bool:
        """Whether another turn is needed."""
        readable = self._await_work()
        self._read_frames()
        now = self._present()
        self.bus.review(now)
        self._report_fault(now)
        if now >= self.core.next_deadline:
            self._tick(now)
        for source in self.sources:
            source.work(self._present(), source.fileno() in readable)
        return self._shutdown_cause is None or not self._may_exit(self._shutdown_cause)

    def note(self, code: str, message: str, **facts: str) -> None:
        """Put an event in the audit log, if there is one."""
        if self._log is not None:
            self._log.note(code, message, self.clock(), **facts)

    def note_transition(self, transition: Transition) -> None:
        """The same for a transition of a source's own chart."""
        if self._log is not None:
            self._log.note_transition(transition)

    def forward(self, frame: can.Message) -> None:
        """GW-1. Send a frame that is none of the kit's. The core logs it as one heard on the bus."""
        now = self._present()
        if self._send(frame, now, None) is None:
            self.core.receive(frame, now)

    def _await_work(self) -> Collection[int]:
        descriptors = [self.bus.fileno(), *(source.fileno() for source in self.sources)]
        is_busy = not self.bus.drained or any(source.has_work for source in self.sources)
        timeout_s = (
            0.0 if is_busy else min(max(self.core.next_deadline - self.clock(), 0.0), COMMAND_PERIOD_S)
        )
        return self._wait([each for each in descriptors if each is not None], timeout_s)

    def _present(self) -> float:
        """The time. The core's clock cannot go back, so a backlog is read before the core learns of it."""
        now = self.clock()
        if now - self._read_at < BACKLOG_S:
            return now
        self._read_frames()
        return self.clock()

    def _read_frames(self) -> None:
        bus, until, backlog_s = self.bus, self.clock() + READ_BUDGET_S, 0.0
        while True:
            frame, now = bus.read(), self.clock()
            self._was_held_up |= now - self._read_at >= BACKLOG_S
            self._read_at, lag_s = now, now - bus.empty_at
            if lag_s >= self._report_timeout_s and not backlog_s:
                backlog_s = lag_s
                if self._was_held_up and bus.fault is None:
                    until = now + CATCH_UP_BUDGET_S
            if frame is not None:
                self._hear(frame, now, backlog_s)
            if (bus.drained and lag_s < BACKLOG_S) or now >= until:
                break
        self._was_held_up &= not bus.drained
        if backlog_s and (bus.commanding or not bus.drained):
            bus.fail(bus_faults.backlog(backlog_s))
        elif backlog_s:  # If the driver has the car, stale reports block engaging by themselves.
            self.note("backlog", bus_faults.backlog(backlog_s))

    def _hear(self, frame: can.Message, now: float, backlog_s: float) -> None:
        # A frame that has waited is dated as early as it can have come. So it shows what the driver did,
        # but cannot pass for a fresh report.
        heard_at = now if now - self.bus.empty_at < BACKLOG_S else self.bus.empty_at
        if backlog_s and self.bus.commanding and self._shows_our_silence(frame):
            self.bus.fail(bus_faults.backlog(backlog_s))  # First, or the module would get the blame.
            self._report_fault(heard_at)
        self._mode_changed = False
        self.core.receive(frame, heard_at)
        if self._mode_changed and not backlog_s and self.core.next_deadline <= now:
            self._tick(now)
        for listener in self.listeners:
            listener(frame, heard_at)

    def _shows_our_silence(self, frame: can.Message) -> bool:
        """Whether this is the report of a module that we command, and that has timed out."""
        is_ours = _COMMAND_OF_REPORT.get(frame.arbitration_id) in self._sent_ids
        return is_ours and getattr(decode(frame), "timeout", False)

    def _report_fault(self, now: float) -> None:
        fault = self.bus.fault
        if fault != self._reported_fault:
            self._reported_fault = fault
            self.core.set_problem("bus_failure", fault, now)
            self.announce(f"bus failure: {fault}" if fault else "the bus works again: reset to go on")

    def _tick(self, now: float) -> None:
        error = None
        for frame in self.core.tick(now):
            self._sent_ids.add(frame.arbitration_id)
            # After one failure the rest would only wait in turn. No frame is kept for later.
            error = self._send(frame, now, error)

    def _send(self, frame: can.Message, now: float, earlier_error: str | None) -> str | None:
        error = earlier_error or self.bus.send(frame)
        if error is None:
            for listener in self.sent_listeners:
                listener(frame, now)
        elif self._log is not None:
            self._log.note_send_failure(frame, error, now)
        return error

    def _follow(self, transition: Transition) -> None:
        if transition.chart == "system":
            self.bus.commanding = transition.target in ACTIVE_MODES
            self._mode_changed = True

    def _may_exit(self, cause: str) -> bool:
        now = self._present()
        if self._shutdown_at is None:
            self._shutdown_at = now
            self.note("shutdown_requested", cause)
            for warning in self.core.shutdown(now).reasons:
                self._watchdog_is_armed |= warning.code == "watchdog_stays_armed"
                self.announce(str(warning))
        if self.core.can_exit:
            return now - self._shutdown_at >= self.shortest_shutdown_s
        if self._is_interrupted:
            self._is_interrupted = False
            self.call_simulated_driver(Call.INTERRUPTED)
        self._remind(now)
        return False

    def _remind(self, now: float) -> None:
        said, said_at = self._reminder
        advice = TAKE_OVER if self.bus.commanding else SHIFT_TO_PARK if self._watchdog_is_armed else None
        if advice is None or (advice == said and now - said_at < REMINDER_PERIOD_S):
            return
        self._reminder = advice, now
        if advice == TAKE_OVER or self.core.status.vehicle.gear != "park":
            self.announce(advice)
            if self.call_simulated_driver(Call.WAITING):
                self.announce(SIMULATED)
