"""Serves the client's bus on a thread of its own, so that it cannot keep the car's side waiting. GW-8.

The loop touches only two bounded queues and a wake-up socket. When a queue is full, its oldest frame goes.
"""

import socket
import threading
import time
from collections import deque
from contextlib import suppress

import can

from ...protocol import COMMAND_PERIOD_S, COMMAND_TIMEOUT_S
from ..bus.connection import BusConnection
from ..bus.readers import BACKLOG_S
from ..loop import wait_readable

QUEUED_FRAMES = 256
# The thread shares the interpreter with the loop, so after this many frames it rests. That still reads
# several times what a real bus can carry.
READ_BATCH = 32
REST_S = 0.001
CLOSE_TIMEOUT_S = 2.0


class ClientPort:
    """Takes over the connection, and closes it in the end."""

    def __init__(self, connection: BusConnection) -> None:
        self.received: deque[tuple[can.Message, float]] = deque(maxlen=QUEUED_FRAMES)
        """Each with the earliest time at which it can have arrived."""
        self._connection = connection
        self._unsent: deque[tuple[can.Message, float]] = deque(maxlen=QUEUED_FRAMES)
        self._loop_end, self._thread_end = socket.socketpair()
        self._loop_end.setblocking(False)
        self._thread_end.setblocking(False)
        self._failure: str | None = None
        self._is_closing = self._has_news = False
        self._thread = threading.Thread(target=self._run, name="dbw-client-bus", daemon=True)

    @property
    def fault(self) -> str | None:
        return self._failure or self._connection.fault

    def start(self) -> None:
        self._thread.start()

    def fileno(self) -> int:
        """Readable when frames have been received."""
        return self._loop_end.fileno()

    def send(self, frame: can.Message, now: float) -> None:
        """It goes out after the next `exchange`."""
        self._unsent.append((frame, now))
        self._has_news = True

    def exchange(self, readable: bool) -> None:
        """Call once a turn, before taking from `received`."""
        if readable:
            _drain(self._loop_end)
        if self._has_news:
            self._has_news = False
            _wake(self._loop_end)

    def close(self) -> None:
        self._is_closing = True
        if self._thread.ident is None:
            self._close_own_end()
        else:
            _wake(self._loop_end)
            self._thread.join(CLOSE_TIMEOUT_S)
        self._loop_end.close()

    def _run(self) -> None:
        try:
            self._connection.discard_waiting()
            while not self._is_closing:
                self._turn()
            self._send_waiting()
        except Exception as error:
            self._failure = f"its thread raised {error!r}; restart the gateway"
            while not self._is_closing:  # A closed socket would be readable for ever.
                time.sleep(COMMAND_PERIOD_S)
        finally:
            self._close_own_end()

    def _turn(self) -> None:
        connection, wakeup = self._connection, self._thread_end.fileno()
        if connection.drained:
            descriptors = [each for each in (connection.fileno(), wakeup) if each is not None]
            if wakeup in wait_readable(descriptors, COMMAND_PERIOD_S):
                _drain(self._thread_end)
        else:
            time.sleep(REST_S)
        self._send_waiting()
        self._receive()
        connection.review(time.monotonic())

    def _send_waiting(self) -> None:
        for _ in range(len(self._unsent)):
            frame, heard_at = self._unsent.popleft()
            # An old report would pass for a new one. After one failure the rest would only wait in turn.
            if time.monotonic() - heard_at < COMMAND_TIMEOUT_S and self._connection.send(frame):
                self._unsent.clear()
                return

    def _receive(self) -> None:
        connection, has_frames = self._connection, False
        for _ in range(READ_BATCH):
            frame, now = connection.read(), time.monotonic()
            if frame is not None:
                empty_at = connection.empty_at
                self.received.append((frame, now if now - empty_at < BACKLOG_S else empty_at))
                has_frames = True
            if connection.drained:
                break
        if has_frames:
            _wake(self._thread_end)

    def _close_own_end(self) -> None:
        self._connection.close()
        self._thread_end.close()


def _wake(wakeup: socket.socket) -> None:
    with suppress(OSError):  # A wake-up is pending already, or the other end has closed.
        wakeup.send(b"!", socket.MSG_NOSIGNAL)


def _drain(wakeup: socket.socket) -> None:
    with suppress(OSError):
        wakeup.recv(4096)
