"""Reads a bus without blocking, and knows how long its frames can have waited.

A frame's own timestamp cannot tell (BUS-5): its clock differs by backend, and slcan stamps a frame when it is
read. What is certain is that a frame arrived after the bus was last seen to be empty.
"""

import os
import select
import socket
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import Protocol

import can

from .backends import has_reliable_fileno, line_queue

Clock = Callable[[], float]

# The loop looks at least every 20 ms. A bus not seen empty for this long has a backlog.
BACKLOG_S = 0.05
RETRY_S = 0.02
_LISTEN_S = 0.01
_MAX_QUEUED_FRAMES = 2000
_READ_BYTES = 4096


class BusReader(Protocol):
    empty_at: float
    """The frame last read, and every frame not yet read, arrived after this."""
    drained: bool
    """The last `read` found nothing left."""

    def read(self) -> can.Message | None:
        """Raises whatever the backend raises. None need not mean `drained`."""

    def fileno(self) -> int:
        """Readable when there is something to `read`."""

    def close(self) -> None: ...


def open_reader(bus: can.BusABC, clock: Clock) -> BusReader:
    if line_queue(bus) is not None:
        return SlcanReader(bus, clock)
    return DirectReader(bus, clock) if has_reliable_fileno(bus) else ThreadedReader(bus, clock)


class DirectReader:
    """The descriptor says what waits, not `recv`, which also gives None for a frame that it filters out."""

    def __init__(self, bus: can.BusABC, clock: Clock) -> None:
        self._bus = bus
        self._clock = clock
        self.empty_at = clock()
        self.drained = False

    def read(self) -> can.Message | None:
        looked_at = self._clock()
        self.drained = not select.select([self.fileno()], [], [], 0)[0]
        if self.drained:
            self.empty_at = looked_at
            return None
        return self._bus.recv(0)

    def fileno(self) -> int:
        descriptor = self._bus.fileno()
        if descriptor < 0:
            raise can.CanOperationError("the bus has been shut down")
        return descriptor

    def close(self) -> None:
        pass


class SlcanReader(DirectReader):
    """Reads many lines at once, for the backend to parse. Its own reader makes two system calls a byte."""

    def __init__(self, bus: can.BusABC, clock: Clock) -> None:
        super().__init__(bus, clock)
        self._parser_input = line_queue(bus)
        self._lines: deque[bytes] = deque()
        self._partial = b""
        self._port_empty_at = self.empty_at

    def read(self) -> can.Message | None:
        if not self._lines:
            self._fill()
        if not self._lines or self._parser_input is None:
            return None
        self._parser_input.put(self._lines.popleft().decode() + "\r")
        return self._bus.recv(0)

    def _fill(self) -> None:
        self.empty_at = self._port_empty_at
        self.drained = self._port_is_empty()
        if self.drained:
            self.empty_at = self._port_empty_at
            return
        data = os.read(self.fileno(), _READ_BYTES)
        if not data:
            raise can.CanOperationError("the serial port has gone")
        *lines, partial = (self._partial + data).replace(b"\a", b"\r").split(b"\r")
        self._lines.extend(filter(None, lines))
        self._partial = partial[-_READ_BYTES:]
        self._port_is_empty()  # If so, what comes next is newer than these lines.

    def _port_is_empty(self) -> bool:
        looked_at = self._clock()
        if select.select([self.fileno()], [], [], 0)[0]:
            return False
        self._port_empty_at = looked_at
        return True


class ThreadedReader:
    """A thread blocks in `recv`, as python-can's own Notifier does, and wakes the loop through a socket."""

    def __init__(self, bus: can.BusABC, clock: Clock) -> None:
        self._bus = bus
        self._clock = clock
        self.empty_at = self._bus_empty_at = clock()
        self.drained = False
        self._queue: deque[tuple[can.Message | Exception, float]] = deque()
        self._wakeup, self._wakeup_writer = socket.socketpair()
        self._wakeup.setblocking(False)
        self._has_woken = False
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._listen, name="dbw-bus-reader", daemon=True)
        self._thread.start()

    def read(self) -> can.Message | None:
        bus_empty_at = self._bus_empty_at  # Before the look at the queue, so that it holds for what follows.
        if not self._queue:
            self._clear_wakeup()
        if self._queue:
            item, self.empty_at = self._queue.popleft()
            self.drained = False
            if isinstance(item, Exception):
                raise item
            return item
        self.empty_at = bus_empty_at
        self.drained = self._clock() - bus_empty_at < BACKLOG_S
        if not self.drained:  # The thread was stalled too, and the backlog is still in the backend.
            time.sleep(0.001)
        return None

    def fileno(self) -> int:
        return self._wakeup.fileno()

    def close(self) -> None:
        self._closing.set()
        self._thread.join(1.0)
        self._wakeup.close()
        self._wakeup_writer.close()

    def _clear_wakeup(self) -> None:
        if self._has_woken:
            with suppress(BlockingIOError):
                self._wakeup.recv(1)
                self._has_woken = False

    def _listen(self) -> None:
        wait_s = 0.0
        while not self._closing.is_set():
            if len(self._queue) >= _MAX_QUEUED_FRAMES:
                self._closing.wait(_LISTEN_S)
                continue
            looked_at = self._clock()
            try:
                frame = self._bus.recv(wait_s)
            except Exception as error:  # Backends raise whatever their drivers do.
                self._hand_over(error)
                self._closing.wait(RETRY_S)
                continue
            if frame is not None:
                self._hand_over(frame)
                wait_s = 0.0
                continue
            self._bus_empty_at = looked_at
            if self._clock() - looked_at < wait_s / 2:  # A backend that ignores the timeout.
                self._closing.wait(0.001)
            wait_s = _LISTEN_S

    def _hand_over(self, item: can.Message | Exception) -> None:
        self._queue.append((item, self._bus_empty_at))
        if not self._has_woken:
            self._has_woken = True
            with suppress(OSError):  # Closed meanwhile.
                self._wakeup_writer.send(b"!")
