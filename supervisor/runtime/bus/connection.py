"""Wraps a bus so that it never raises and never waits long. What goes wrong shows in `fault`. RUN-4."""

import math
import select
import threading
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress

import can

from . import faults
from .backends import discard_unsent, interface_of, is_bus_off, limit_send_time, skip_garbled_line
from .readers import RETRY_S, BusReader, Clock, open_reader

SEND_TIMEOUT_S = 0.01
# The modules' own timeout: after a send this slow they have let go.
BLOCKED_SEND_S = 0.1
# For a driver that counts a delay of our own thread against its timeout.
DRIVER_TIMEOUT_S = BLOCKED_SEND_S / 2
SILENCE_S = 0.25
RECOVERY_S = 0.5
REOPEN_AFTER_S = 1.0
NOISY_ERRORS_PER_S = 20
_REVIEW_PERIOD_S = 0.05
_MAX_DISCARD_S = 2.0


class BusConnection:
    """One thread owns it. With `reopen` it also owns the bus: it replaces a dead one, and shuts it down."""

    def __init__(
        self,
        bus: can.BusABC,
        *,
        reopen: Callable[[], can.BusABC] | None = None,
        clock: Clock = time.monotonic,
        reader: Callable[[can.BusABC, Clock], BusReader] = open_reader,
    ) -> None:
        self.fault: str | None = None
        """The first thing that went wrong, with its remedy. None once the bus has worked for a while."""
        self.commanding = False
        """Set by the owner while its frames drive the car. Silence is a fault only then."""
        self.drained = False
        """The last `read` found nothing left."""
        self.empty_at = clock()
        """The frame last read, and every frame not yet read, arrived after this."""
        self._interface = interface_of(bus)
        self._reopen, self._clock, self._open_reader = reopen, clock, reader
        self._adopt(bus)
        self._replacement: Future[can.BusABC] | None = None
        self._errors_at: deque[float] = deque(maxlen=NOISY_ERRORS_PER_S)
        self._heard_at = clock()
        self._failed_at = self._reviewed_at = self._resting_until = -math.inf
        self._expects_frames = self._may_be_dead = False

    def fileno(self) -> int | None:
        """What to wait on. None while the bus is failing, since a dead descriptor is always readable."""
        if self._is_resting():
            return None
        try:
            return self._reader.fileno()
        except Exception as error:
            self._fail_to_read(error)
            return None

    def read(self) -> can.Message | None:
        """The next frame, without waiting. Call until `drained`."""
        if self._is_resting():
            self.drained, self.empty_at = True, self._clock()
            return None
        try:
            frame = self._reader.read()
        except Exception as error:  # Backends raise whatever their drivers do.
            self._fail_to_read(error)
            return None
        self.drained, self.empty_at = self._reader.drained, self._reader.empty_at
        if frame is None:
            return None
        if frame.is_error_frame:
            self._hear_error_frame(frame)
        else:
            self._heard_at, self._expects_frames = self._clock(), self.commanding
        return frame

    def discard_waiting(self) -> None:
        """Frames from before the start are of no known age."""
        began_at = self._clock()
        while not (self.drained and self.empty_at >= began_at) and self._clock() - began_at < _MAX_DISCARD_S:
            self.read()
            if self.drained:  # A reading thread may not have looked yet.
                time.sleep(0.001)

    def send(self, frame: can.Message) -> str | None:
        """Why the frame was not sent, or None if the backend took it. That is not yet delivery."""
        if self._replacement is not None:
            return faults.REOPENING
        began_at = self._clock()
        try:
            self._send(frame)
        except Exception as error:
            description = faults.describe_error("sending", error)
            self._may_be_dead = True
            self.fail(description)
            return description
        if (took_s := self._clock() - began_at) >= BLOCKED_SEND_S:
            self.fail(faults.blocked_send(took_s))
        return None

    def fail(self, description: str) -> None:
        self._failed_at = self._clock()
        if self.fault is None:
            self.fault = description
            discard_unsent(self._bus)

    def review(self, now: float) -> None:
        """Call after reading: finds the faults that raise nothing, and ends those that have passed."""
        if now - self._reviewed_at < _REVIEW_PERIOD_S:
            return
        self._reviewed_at = now
        if self._replacement is not None:
            self._take_replacement(self._replacement)
            return
        if self._expects_frames and self.empty_at - self._heard_at >= SILENCE_S:
            self._expects_frames = False
            self.fail(faults.SILENT)
        if is_bus_off(self._bus):
            self.fail(faults.BUS_OFF)
        if self.fault is None:
            return
        if self._heard_at - self._failed_at >= RECOVERY_S:
            self.fault, self._may_be_dead = None, False
        elif self._reopen and self._may_be_dead and now - self._heard_at >= REOPEN_AFTER_S:
            self._reader.close()
            self._replacement = _replace(self._bus, self._reopen)

    def close(self) -> None:
        if self._replacement is not None:
            self._replacement.add_done_callback(
                lambda done: None if done.exception() else _shut_down(done.result())
            )
            return
        self._reader.close()
        if self._reopen:
            _shut_down(self._bus)

    def _adopt(self, bus: can.BusABC) -> None:
        limit_send_time(bus, DRIVER_TIMEOUT_S)
        self._bus, self._reader = bus, self._open_reader(bus, self._clock)

    def _send(self, frame: can.Message) -> None:
        if self._interface != "slcan":
            self._bus.send(frame, SEND_TIMEOUT_S)
        # pyserial times out even on a write that worked, if this thread was held up. So wait for room here.
        elif select.select([], [self._bus.fileno()], [], SEND_TIMEOUT_S)[1]:
            self._bus.send(frame, DRIVER_TIMEOUT_S)
        else:
            raise TimeoutError

    def _is_resting(self) -> bool:
        return self._replacement is not None or (
            self.fault is not None and self._clock() < self._resting_until
        )

    def _fail_to_read(self, error: Exception) -> None:
        if skip_garbled_line(self._bus, error):
            self.drained = False
            self._count_error()
            return
        self.drained, self.empty_at = True, self._clock()
        self._resting_until, self._may_be_dead = self.empty_at + RETRY_S, True
        self.fail(faults.describe_error("receiving", error))

    def _hear_error_frame(self, frame: can.Message) -> None:
        if self._interface == "socketcan" and (description := faults.describe_socketcan_error(frame)):
            self.fail(description)
        self._count_error()

    def _count_error(self) -> None:
        self._errors_at.append(self._clock())
        if len(self._errors_at) == NOISY_ERRORS_PER_S and self._errors_at[-1] - self._errors_at[0] < 1.0:
            self.fail(faults.NOISY)

    def _take_replacement(self, replacement: Future[can.BusABC]) -> None:
        if not replacement.done():
            return
        if replacement.exception() is not None and self._reopen:
            self._replacement = _replace(None, self._reopen)
            return
        self._adopt(replacement.result())
        self._replacement = None
        self._failed_at, self._may_be_dead = self._clock(), False


def _replace(dead: can.BusABC | None, reopen: Callable[[], can.BusABC]) -> Future[can.BusABC]:
    """On a thread, because closing and opening can each take seconds."""
    replacement: Future[can.BusABC] = Future()

    def work() -> None:
        if dead is None:  # The last try failed.
            time.sleep(REOPEN_AFTER_S)
        else:
            _shut_down(dead)
        try:
            replacement.set_result(reopen())
        except Exception as error:
            replacement.set_exception(error)

    threading.Thread(target=work, name="dbw-bus-reopen", daemon=True).start()
    return replacement


def _shut_down(bus: can.BusABC) -> None:
    try:
        bus.shutdown()
    except Exception:
        # slcan says goodbye to the adapter first, and leaves the port open if that fails.
        with suppress(Exception):
            bus.serialPortOrig.close()  # type: ignore[attr-defined]
