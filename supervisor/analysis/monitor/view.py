"""Runs the view on two threads of its own: one follows the frames, and one draws. RUN-1.

So a terminal that is stuck delays neither the caller nor the judging.
"""

import logging
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import can

from ...core import Status
from ...policy import Policy
from .displays import Display, display_for
from .model import BusModel

MAX_QUEUED_FRAMES = 10_000
FOLLOW_PERIOD_S = 0.1
DRAW_PERIOD_S = 0.2
CLOSE_TIMEOUT_S = 2.0

log = logging.getLogger("dbw_supervisor")


class LiveView:
    """Call `hear` from one thread.

    `status` gives the latest status of a supervisor on this bus. Without it, the view works out what it can
    from the frames.
    """

    def __init__(
        self,
        policy: Policy,
        display: Display,
        status: Callable[[], Status] | None = None,
        silence_advice: str | None = None,
    ) -> None:
        self.bus_fault: str | None = None
        """Set by the caller while its bus fails, unless `status` tells of that."""
        self.closed = False
        """Nothing more is shown: the reader has gone, or the view has failed."""
        self.failure: Exception | None = None
        self._display, self._status = display, status
        self._model = BusModel(
            policy, time.monotonic(), own_core=status is None, silence_advice=silence_advice
        )
        self._queue: deque[tuple[int, can.Message, float]] = deque(maxlen=MAX_QUEUED_FRAMES)
        self._heard = self._followed = 0
        self._stopping, self._followed_all = threading.Event(), threading.Event()
        self._follower = threading.Thread(target=self._follow, name="dbw-view-follower", daemon=True)
        self._drawer = threading.Thread(target=self._draw, name="dbw-view-drawer", daemon=True)
        self.snapshot = self._model.snapshot(time.monotonic(), status() if status else None)

    def hear(self, frame: can.Message, now: float) -> None:
        """Every frame on the car's bus, of both directions, with its `time.monotonic()`. It never waits."""
        self._heard += 1
        self._queue.append((self._heard, frame, now))

    def skip(self, count: int = 1) -> None:
        """In place of `hear`, for frames that were dropped, or waited too long to be dated."""
        self._heard += count

    def start(self) -> None:
        self._follower.start()
        self._drawer.start()

    def stop(self) -> None:
        self._stopping.set()
        self._follower.join(CLOSE_TIMEOUT_S)
        self._followed_all.set()
        self._drawer.join(CLOSE_TIMEOUT_S)

    def catch_up(self) -> None:
        """Follow what has been heard, and publish a snapshot. After `start`, the view's thread does this."""
        now = time.monotonic()
        for _ in range(len(self._queue)):
            number, frame, heard_at = self._queue.popleft()
            if lost := number - self._followed - 1:
                self._model.lose(lost, heard_at)
            self._followed = number
            self._model.hear(frame, heard_at)
        self._model.set_bus_fault(self.bus_fault, now)
        self.snapshot = self._model.snapshot(now, self._status() if self._status else None)

    def _follow(self) -> None:
        try:
            while not self._stopping.wait(FOLLOW_PERIOD_S):
                self.catch_up()
            self.catch_up()
        except Exception as error:
            self.failure = error
        finally:
            self._followed_all.set()  # Also after a failure: a frozen picture would pass for a live one.

    def _draw(self) -> None:
        try:
            self._display.open()
            while not self._followed_all.wait(DRAW_PERIOD_S):
                self._display.show(self.snapshot)
        except BrokenPipeError:
            pass
        except Exception as error:
            self.failure = error
        with suppress(Exception):  # Whatever kept it from showing may keep it from closing.
            self._display.close(self.snapshot)
        if self.failure is not None:
            log.error("the live view has stopped: %r", self.failure)
        self.closed = True


@contextmanager
def live_view(
    policy: Policy, *, title: str, as_json: bool = False, silence_advice: str | None = None
) -> Iterator[LiveView]:
    """A screen if standard output is a terminal, else a line for each change. It never raises at `hear`."""
    view = LiveView(
        policy, display_for(sys.stdout, title, policy.name, as_json), silence_advice=silence_advice
    )
    view.start()
    try:
        yield view
    finally:
        view.stop()
