"""Answers a guard's requests inside the loop, one a turn, and never waits for the client. RUN-1."""

import math
import os
import socket
from collections import deque
from contextlib import suppress

from ...core import Mode, Transition
from ...policy import Brake, Command, Decision, Policy, Ruling, Verdict
from ...policy.decision import deny
from ...protocol import COMMAND_PERIOD_S
from ..framing import READ_BYTES, Unpacker, pack
from ..loop import ControlLoop
from . import reasons
from .messages import Announcement, Answer, Ended, Failure, Request

# With this much unread by the client, no more is written for it and no more of its requests are taken.
MAX_UNSENT_BYTES = 65536
# Then events wait here, and the oldest go.
MAX_WAITING_EVENTS = 1000
CLOSE_TIMEOUT_S = 1.0


class GuardServer:
    """A source for the loop. `parent` is the client's process id, where that is another process."""

    def __init__(
        self, loop: ControlLoop, connection: socket.socket, policy: Policy, parent: int | None = None
    ) -> None:
        self._loop, self._core, self._connection, self._parent = loop, loop.core, connection, parent
        # The core counts a command's age from its arrival, so it must not have aged much on the way.
        self._max_age_s = policy.timing.command_timeout_s / 2
        self._requests = Unpacker()
        self._answers: deque[Answer] = deque()
        self._events: deque[Transition | Announcement] = deque(maxlen=MAX_WAITING_EVENTS)
        self._unsent = bytearray()
        self._engaging: list[int] = []
        self._checked_at = -math.inf
        self._connected = True
        self._announce_without_client, loop.announce = loop.announce, self._announce
        connection.setblocking(False)
        loop.core.subscribe(self._follow)
        loop.sources.append(self)

    def fileno(self) -> int | None:
        wants_more = self._has_room and not self._requests.has_message
        return self._connection.fileno() if wants_more else None

    @property
    def has_work(self) -> bool:
        return self._has_room and bool(self._requests.has_message or self._answers or self._events)

    def work(self, now: float, readable: bool) -> None:
        if not self._connected:
            return
        if now - self._checked_at >= COMMAND_PERIOD_S:
            self._checked_at = now
            self._check()
        try:
            if readable:
                self._read()
            if self._has_room and self._requests.has_message:
                self._take_request(now)
            self._write()
        except (OSError, EOFError):
            self._disconnect("the client has gone")

    def close(self, last_message: Ended | Failure) -> None:
        """Once the loop has ended. This alone may wait for the client, and only briefly."""
        rest = b"".join(map(pack, [*self._answers, *self._events, last_message]))
        with self._connection:
            with suppress(OSError):
                self._connection.settimeout(CLOSE_TIMEOUT_S)
                self._connection.sendall(self._unsent + rest, socket.MSG_NOSIGNAL)
            with suppress(OSError):
                self._connection.shutdown(socket.SHUT_RDWR)  # Closing is not enough if a fork holds a copy.

    @property
    def _has_room(self) -> bool:
        return self._connected and len(self._unsent) < MAX_UNSENT_BYTES

    def _check(self) -> None:
        # A process that the client forked keeps the socket open after the client's death.
        if self._parent is not None and os.getppid() != self._parent:
            self._disconnect("the client has gone")
        # A core that has raised may leave `engaging` with no transition.
        if self._engaging and (status := self._core.status).mode is Mode.FAULTED:
            self._end_engaging(deny(*status.blockers))

    def _read(self) -> None:
        with suppress(BlockingIOError):
            data = self._connection.recv(READ_BYTES)
            if not data:
                raise EOFError
            self._requests.feed(data)

    def _write(self) -> None:
        if self._has_room:
            while self._answers:
                self._unsent += pack(self._answers.popleft())
            if self._events:
                self._unsent += pack(self._events.popleft())
        if self._unsent:
            with suppress(BlockingIOError):
                del self._unsent[: self._connection.send(self._unsent, socket.MSG_NOSIGNAL)]

    def _take_request(self, now: float) -> None:
        try:
            request: Request = self._requests.take()
        except Exception as error:  # Unpickling raises anything, and the car must not be dropped for it.
            self._disconnect(f"the client sent something unreadable: {error!r}")
            return
        age_s = now - request.asked_at
        if request.command is not None:
            self._answer(request, self._submit(request.command, age_s, now))
        elif request.method == "status":
            self._answers.append(Answer(request.number, self._core.status))
        elif request.method == "shutdown":
            self._loop.request_shutdown("the client closed the guard")
        elif request.method == "interrupt":
            self._loop.interrupt("the client was interrupted")
        elif request.method in ("engage", "reset") and age_s > self._max_age_s:
            refusal = reasons.too_late(request.method, age_s)
            self._loop.note(refusal.code, refusal.message)
            self._answer(request, deny(refusal))
        elif request.method == "engage":
            self._engage(request, now)
        else:
            self._answer(request, getattr(self._core, request.method)(now))

    def _submit(self, command: Command | Ruling, age_s: float, now: float) -> Decision:
        asked = command.asked if isinstance(command, Ruling) else command
        if age_s > self._max_age_s and not isinstance(asked, Brake):  # LIM-4: nothing denies a brake.
            command = Ruling(asked, None, (reasons.too_late("submit", age_s),))
        return self._core.submit(command, now)

    def _engage(self, request: Request, now: float) -> None:
        decision = self._core.engage(now)
        if decision and self._core.status.mode is Mode.ENGAGING:
            self._engaging.append(request.number)
        else:
            self._answer(request, decision)

    def _answer(self, request: Request, decision: Decision) -> None:
        self._answers.append(Answer(request.number, decision))

    def _follow(self, transition: Transition) -> None:
        self._events.append(transition)
        if transition.chart == "system" and transition.source == Mode.ENGAGING != transition.target:
            engaged = transition.target == Mode.ENGAGED
            self._end_engaging(
                Decision(Verdict.PASSED) if engaged else deny(reasons.engaging_ended(transition))
            )

    def _end_engaging(self, outcome: Decision) -> None:
        self._answers.extend(Answer(number, outcome) for number in self._engaging)
        self._engaging.clear()

    def _announce(self, text: str) -> None:
        if self._connected:
            self._events.append(Announcement(text))
        else:
            self._announce_without_client(text)

    def _disconnect(self, cause: str) -> None:
        """RUN-2. The loop goes on without the client, until the car is safe."""
        self._connected = False
        self._loop.interrupt(cause)
