"""Hands events to a callback that may be slow, or raise, without the sender ever waiting. RUN-1."""

import logging
import queue
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Generic, TypeVar

Event = TypeVar("Event")

CAPACITY = 1000

log = logging.getLogger("dbw_supervisor")


class EventQueue(Generic[Event]):
    """A thread with a bounded queue. When it is full the oldest event goes, so the latest always arrives."""

    def __init__(self, callback: Callable[[Event], object]) -> None:
        self._callback = callback
        self._queue: queue.SimpleQueue[Event | None] = queue.SimpleQueue()
        self._lost = 0
        self._cancelled = False
        self._thread = threading.Thread(target=self._deliver, name="dbw-events", daemon=True)
        self._thread.start()

    def put(self, event: Event) -> None:
        if self._queue.qsize() >= CAPACITY:
            with suppress(queue.Empty):
                self._queue.get_nowait()
                self._lost += 1
        self._queue.put(event)

    def cancel(self) -> None:
        """Deliver nothing more."""
        self._cancelled = True
        self.close()

    def close(self) -> None:
        """Deliver what is queued, then end the thread."""
        self._queue.put(None)

    def join(self, timeout_s: float) -> None:
        if threading.current_thread() is not self._thread:
            self._thread.join(timeout_s)

    def _deliver(self) -> None:
        reported = 0
        while (event := self._queue.get()) is not None and not self._cancelled:
            if (lost := self._lost) > reported:
                log.warning("%r is too slow, and missed %d events", self._callback, lost - reported)
                reported = lost
            try:
                self._callback(event)
            except BaseException:  # Even SystemExit: on this thread it would only end the deliveries.
                log.exception("%r raised, and was ignored", self._callback)
