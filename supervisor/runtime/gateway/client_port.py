"""GW-8. The client's bus, on a thread of its own, so that nothing it does can keep the car's side waiting.

The loop touches only two bounded queues and a bell. When a queue is full, its oldest frame goes.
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
    """Takes over the link, and closes it in the end."""

    def __init__(self, link: BusConnection) -> None:
        self.received: deque[tuple[can.Message, float]] = deque(maxlen=QUEUED_FRAMES)
        """Each with the earliest time at which it can have arrived."""
        self._link = link
        self._unsent: deque[tuple[can.Message, float]] = deque(maxlen=QUEUED_FRAMES)
        self._loop_bell, self._thread_bell = socket.socketpair()
        self._loop_bell.setblocking(False)
        self._thread_bell.setblocking(False)
        self._failure: str | None = None
        self._is_closing = self._has_news = False
        self._thread = threading.Thread(target=self._run, name="dbw-client-bus", daemon=True)

    @property
    def fault(self) -> str | None:
        return self._failure or self._link.fault

    def start(self) -> None:
        self._thread.start()

    def fileno(self) -> int:
        """Readable when frames have been received."""
        return self._loop_bell.fileno()

    def send(self, frame: can.Message, now: float) -> None:
        """It goes out after the next `exchange`."""
        self._unsent.append((frame, now))
        self._has_news = True

    def exchange(self, readable: bool) -> None:
        """Call once a turn, before taking from `received`."""
        if readable:
            _silence(self._loop_bell)
        if self._has_news:
            self._has_news = False
            _ring(self._loop_bell)

    def close(self) -> None:
        self._is_closing = True
        if self._thread.ident is None:
            self._take_apart()
        else:
            _ring(self._loop_bell)
            self._thread.join(CLOSE_TIMEOUT_S)
        self._loop_bell.close()

    def _run(self) -> None:
        try:
            self._link.discard_waiting()
            while not self._is_closing:
                self._turn()
            self._send_waiting()
        except Exception as error:
            self._failure = f"its thread raised {error!r}; restart the gateway"
            while not self._is_closing:  # A closed bell would be readable for ever.
                time.sleep(COMMAND_PERIOD_S)
        finally:
            self._take_apart()

    def _turn(self) -> None:
        link, bell = self._link, self._thread_bell.fileno()
        if link.drained:
            descriptors = [each for each in (link.fileno(), bell) if each is not None]
            if bell in wait_readable(descriptors, COMMAND_PERIOD_S):
                _silence(self._thread_bell)
        else:
            time.sleep(REST_S)
        self._send_waiting()
        self._receive()
        link.review(time.monotonic())

    def _send_waiting(self) -> None:
        for _ in range(len(self._unsent)):
            frame, heard_at = self._unsent.popleft()
            # An old report would pass for a new one. After one failure the rest would only wait in turn.
            if time.monotonic() - heard_at < COMMAND_TIMEOUT_S and self._link.send(frame):
                self._unsent.clear()
                return

    def _receive(self) -> None:
        link, has_frames = self._link, False
        for _ in range(READ_BATCH):
            frame, now = link.read(), time.monotonic()
            if frame is not None:
                self.received.append((frame, now if now - link.empty_at < BACKLOG_S else link.empty_at))
                has_frames = True
            if link.drained:
                break
        if has_frames:
            _ring(self._thread_bell)

    def _take_apart(self) -> None:
        self._link.close()
        self._thread_bell.close()


def _ring(bell: socket.socket) -> None:
    with suppress(OSError):  # It is ringing already, or the other end has closed.
        bell.send(b"!", socket.MSG_NOSIGNAL)


def _silence(bell: socket.socket) -> None:
    with suppress(OSError):
        bell.recv(4096)
