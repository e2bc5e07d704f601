"""Sends a guard's requests to the server in the loop. Any thread may ask; one thread reads."""

import itertools
import queue
import socket
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ...core import Disengagement, Mode, Status, Transition
from ...policy import Decision, Reason, VehicleState
from ...policy.decision import deny
from ...protocol import COMMAND_PERIOD_S
from ..errors import GuardError
from ..event_queue import EventQueue, log
from ..framing import pack
from . import reasons
from .messages import Announcement, Answer, Ended, Failure, Method, Request

ANSWER_TIMEOUT_S = 1.0
# A second each, and more than sealing a log on a stalled disk may take.
UNANSWERED_WHILE_CLOSING = 10
_WAIT_SLICE_S = 0.05
_SUBSCRIBER_GRACE_S = 1.0

_HUNG = reasons.supervisor_lost("the supervisor does not answer")


class GuardClient:
    def __init__(self, connection: socket.socket, messages: Iterator[Any], status: Status) -> None:
        self.ending: Reason | None = None
        """Why nothing will be answered any more."""
        self._connection = connection
        self._numbers = itertools.count()
        self._lock = threading.RLock()  # Re-entrant, for a call from a signal handler.
        self._waiting: dict[int, queue.SimpleQueue[Decision | Status | None]] = {}
        self._overdue: int | None = None
        self._subscribers: list[EventQueue[Transition]] = []
        self._announcements: EventQueue[str] = EventQueue(lambda text: log.warning("%s", text))
        self._status = status
        self._status_is_current = False
        self._mode = status.mode.value
        self._ended = False
        self._reader = threading.Thread(target=self._read, args=(messages,), name="dbw-client", daemon=True)
        self._reader.start()

    def decide(
        self, method: Method, asked_at: float, argument: object = None, extra_s: float = 0.0
    ) -> Decision:
        answer = self._ask(method, asked_at, argument, ANSWER_TIMEOUT_S + extra_s)
        return answer if isinstance(answer, Decision) else deny(self.ending or _HUNG)

    def status(self) -> Status:
        if self._status_is_current and self._is_recent(self._status):
            return self._status
        answer = self._ask("status", time.monotonic(), None, ANSWER_TIMEOUT_S)
        if isinstance(answer, Status):
            return answer
        return self._status if self.ending else self._lost_status(_HUNG)

    def vehicle(self) -> VehicleState:
        return (self._status if self._is_recent(self._status) else self.status()).vehicle

    def subscribe(self, callback: Callable[[Transition], object]) -> Callable[[], None]:
        events = EventQueue(callback)
        with self._lock:
            self._subscribers = [*self._subscribers, events]
            if self.ending:
                events.close()

        def unsubscribe() -> None:
            with self._lock:
                self._subscribers = [each for each in self._subscribers if each is not events]
            events.cancel()

        return unsubscribe

    def request_shutdown(self, *, interrupted: bool = False) -> None:
        self._tell("interrupt" if interrupted else "shutdown")

    def wait_ended(self, until: float) -> bool:
        """Raises GuardError if the loop has hung: its frames have stopped, so there is no hold to wait on."""
        # Neither Thread.join nor Event.wait can be relied on again after a KeyboardInterrupt within it.
        status, unanswered = self._status, 0
        for slices in itertools.count(1):
            if self._ended or time.monotonic() >= until:
                break
            time.sleep(_WAIT_SLICE_S / 5)
            if slices % 100 == 0:  # About once a second.
                unanswered, status = unanswered + 1 if status is self._status else 0, self._status
                if unanswered > UNANSWERED_WHILE_CLOSING:
                    raise GuardError(str(_HUNG))
                self._tell("status")
        return self._ended

    def await_deliveries(self) -> None:
        until = time.monotonic() + _SUBSCRIBER_GRACE_S
        for events in self._event_queues():
            events.join(max(until - time.monotonic(), 0.0))

    def _ask(
        self, method: Method, asked_at: float, argument: object, timeout_s: float
    ) -> Decision | Status | None:
        number = next(self._numbers)
        data = pack(Request(number, method, asked_at, argument))
        answers: queue.SimpleQueue[Decision | Status | None] = queue.SimpleQueue()
        with self._lock:
            # A hung loop gets no pile of requests, though it may still be told to let go or stop.
            if self.ending or (self._overdue in self._waiting and method not in ("stop", "disengage")):
                return None
            self._waiting[number] = answers
            self._send(data)
        # In slices, so that a stall of this process counts as one slice and not as the loop's silence.
        for _ in range(round(timeout_s / _WAIT_SLICE_S)):
            with suppress(queue.Empty):
                return answers.get(timeout=_WAIT_SLICE_S)
        self._overdue = number
        return None

    def _tell(self, method: Method) -> None:
        self._send(pack(Request(next(self._numbers), method, time.monotonic())))

    def _send(self, data: bytes) -> None:
        with self._lock, suppress(OSError):  # The reader finds out that the other end has gone.
            self._connection.sendall(data, socket.MSG_NOSIGNAL)

    def _read(self, messages: Iterator[Any]) -> None:
        ending = reasons.supervisor_lost("the supervisor has died")
        try:
            for message in messages:
                if isinstance(message, Ended):
                    self._status, ending = message.status, reasons.CLOSED
                elif isinstance(message, Failure):
                    ending = reasons.supervisor_lost(message.description)
                else:
                    self._take(message)
        finally:
            self._end(ending)

    def _take(self, message: Answer | Announcement | Transition) -> None:
        if isinstance(message, Announcement):
            self._announcements.put(message.text)
        elif isinstance(message, Transition):
            self._status_is_current = False
            self._publish(message)
        else:
            if isinstance(message.value, Status):
                self._status = message.value
            self._status_is_current = isinstance(message.value, Status)
            if answers := self._waiting.pop(message.number, None):
                answers.put(message.value)

    def _publish(self, transition: Transition) -> None:
        if transition.chart == "system":
            self._mode = transition.target
        for events in self._subscribers:
            events.put(transition)

    def _end(self, ending: Reason) -> None:
        """RUN-3. Everyone who waits, and every subscriber, learns of it at once."""
        is_lost = ending is not reasons.CLOSED
        with self._lock:
            if is_lost:
                self._status = self._lost_status(ending)
            self.ending = ending
            self._connection.close()
        for answers in list(self._waiting.values()):
            answers.put(None)
        if is_lost:
            self._announcements.put(str(ending))
            self._publish(self._lost_transition(ending))
        for events in self._event_queues():
            events.close()
        self._ended = True

    def _event_queues(self) -> list[EventQueue[Any]]:
        return [self._announcements, *self._subscribers]

    @staticmethod
    def _is_recent(status: Status) -> bool:
        return time.monotonic() - status.time_s < COMMAND_PERIOD_S

    def _lost_status(self, why: Reason) -> Status:
        now, cause = time.monotonic(), self._status.last_disengagement
        if self._mode in (Mode.ENGAGING, Mode.ENGAGED):
            cause = Disengagement(cause=why.code, detail=why.message, time_s=now)
        return replace(
            self._status,
            mode=Mode.FAULTED,
            active=False,
            charts={**self._status.charts, "system": Mode.FAULTED.value},
            blockers=(why,),
            last_disengagement=cause,
            vehicle=VehicleState(),
            time_s=now,
        )

    def _lost_transition(self, why: Reason) -> Transition:
        return Transition(
            chart="system",
            id=why.code,
            source=self._mode,
            target=Mode.FAULTED.value,
            rule=why.rule,
            cause=why.code,
            detail=why.message,
            grounds=(),
            time_s=self._status.time_s,
            vehicle=self._status.vehicle,
        )
