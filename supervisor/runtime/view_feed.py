"""Feeds a live view that runs in a process of its own, so that drawing it never delays a frame. RUN-1."""

import socket
import subprocess
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

import can

from ..core import Status
from ..policy import Policy
from .children import start_child
from .framing import pack
from .loop import ControlLoop

BATCH_PERIOD_S = 0.05
# Packing this many takes a fraction of a millisecond, and a full bus has fewer in a period.
MAX_BATCH_FRAMES = 400
EXIT_TIMEOUT_S = 5.0


class ViewOptions(NamedTuple):
    """The first message to a view."""

    policy: Policy
    title: str
    as_json: bool
    silence_advice: str | None = None


class Batch(NamedTuple):
    frames: list[tuple[float, int, bytes]]
    """The time, id and data of each frame on the car's bus, of both directions."""
    lost: int
    """Frames before these that were dropped, because the view had not read on."""
    status: Status


class ViewFeed:
    """A source for the loop. It holds one batch at most, so a view that is stuck or dead costs nothing."""

    has_work = False

    def __init__(self, connection: socket.socket, options: ViewOptions, status: Callable[[], Status]) -> None:
        self._connection, self._status = connection, status
        self._frames: list[tuple[float, int, bytes]] = []
        self._lost = 0
        self._unsent = bytearray(pack(options))
        self._due_at = 0.0
        connection.setblocking(False)

    def hear(self, frame: can.Message, now: float) -> None:
        if not (frame.is_error_frame or frame.is_remote_frame or frame.is_extended_id or frame.is_fd):
            self._frames.append((now, frame.arbitration_id, bytes(frame.data)))
        if len(self._frames) >= MAX_BATCH_FRAMES:
            self._send_batch()

    def fileno(self) -> None:
        return None

    def work(self, now: float, readable: bool) -> None:
        if now >= self._due_at:
            self._due_at = now + BATCH_PERIOD_S
            self._send_batch()

    def close(self) -> None:
        """The view ends once it has read what is left."""
        self._send_batch()
        self._connection.close()

    def _send_batch(self) -> None:
        frames, self._frames = self._frames, []
        self._write()
        if self._unsent:
            self._lost += len(frames)
            return
        self._unsent += pack(Batch(frames, self._lost, self._status()))
        self._lost = 0
        self._write()

    def _write(self) -> None:
        if self._unsent:
            with suppress(OSError):  # Full, or the view has ended.
                del self._unsent[: self._connection.send(self._unsent, socket.MSG_NOSIGNAL)]


@contextmanager
def feeding_view(
    module: str, options: ViewOptions, loop: ControlLoop, status: Callable[[], Status]
) -> Iterator[None]:
    """Run `module` as the view of this loop, on our standard output."""
    child = start_child(module, prints=True)
    child.give_way()
    feed = ViewFeed(child.connection, options, status)
    loop.listeners.append(feed.hear)
    loop.sent_listeners.append(feed.hear)
    loop.sources.append(feed)
    try:
        yield
    finally:
        feed.close()
        try:
            child.process.wait(EXIT_TIMEOUT_S)
        except subprocess.TimeoutExpired:
            child.process.kill()
            child.process.wait()
