"""Answers a guard's requests inside the loop, one a turn, and never waits for the client. RUN-1."""

import math
import os
import socket
from collections import deque
from contextlib import suppress

from ...core import Mode, Status, Transition
from ...policy import Command, Decision, Policy, Ruling, Verdict
from ...policy.decision import deny
from ...policy.rules import is_braking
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
        self._policy = policy
        self._requests = Unpacker()
        self._answers: deque[Answer] = deque()
        self._events: deque[Transition | Announcement] = deque(maxlen=MAX_WAITING_EVENTS)
        self._unsent = bytearray()
        self._engaging: list[tuple[int, Decision]] = []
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
        if (answer := self._carry_out(request, now)) is not None:
            self._answers.append(Answer(request.number, answer))

    def _carry_out(self, request: Request, now: float) -> Decision | Status | None:
        """The answer, unless none is awaited or it comes later."""
        core, age_s = self._core, now - request.asked_at
        if request.method in ("engage", "reset", "heartbeat") and age_s > self._max_age_s(request):
            refusal = reasons.too_late(request.method, age_s)
            self._loop.note(refusal.code, refusal.message)
            return deny(refusal)
        match request.method:
            case "submit":
                return self._submit(request, age_s, now)
            case "engage":
                return self._engage(request, now)
            case "disengage":
                return core.disengage(now)
            case "stop":
                return core.stop(now, emergency=bool(request.argument))
            case "reset":
                return core.reset(now)
            case "status":
                return core.status
            case "heartbeat":
                core.heartbeat(request.argument, now)
                return Decision(Verdict.PASSED)
            case "shutdown":
                self._loop.request_shutdown("the client closed the guard")
            case "interrupt":
                self._loop.interrupt("the client was interrupted")
        return None

    def _max_age_s(self, request: Request) -> float:
        """The core counts a timeout from a request's arrival, so it must not have aged much on the way."""
        if request.method == "heartbeat":
            return self._policy.heartbeats[request.argument].timeout_s / 2
        return self._policy.timing.command_timeout_s / 2

    def _submit(self, request: Request, age_s: float, now: float) -> Decision:
        command: Command | Ruling = request.argument
        asked = command.asked if isinstance(command, Ruling) else command
        if age_s > self._max_age_s(request) and not is_braking(asked):  # LIM-4: nothing denies a brake.
            command = Ruling(asked, None, (reasons.too_late("submit", age_s),))
        return self._core.submit(command, now)

    def _engage(self, request: Request, now: float) -> Decision | None:
        decision = self._core.engage(now)
        if not decision or self._core.status.mode is not Mode.ENGAGING:
            return decision
        self._engaging.append((request.number, decision))
        return None

    def _follow(self, transition: Transition) -> None:
        self._events.append(transition)
        if transition.chart == "system" and transition.source == Mode.ENGAGING != transition.target:
            engaged = transition.target == Mode.ENGAGED
            self._end_engaging(None if engaged else deny(reasons.engaging_ended(transition)))

    def _end_engaging(self, denial: Decision | None) -> None:
        """Without a denial, each caller gets the core's first answer, with any warning in it."""
        self._answers.extend(
            Answer(number, passed if denial is None else denial) for number, passed in self._engaging
        )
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
