"""Turns a signal into an orderly exit, since a loop on a thread dies with its program. RUN-6."""

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from ..loop import ControlLoop

_SIGNALS = (signal.SIGTERM, signal.SIGHUP)

_loops: set[ControlLoop] = set()


@contextmanager
def shutting_down_on_signals(loop: ControlLoop) -> Iterator[None]:
    """Have SIGTERM and SIGHUP unwind the program as Ctrl-C does, unless it handles them itself."""
    _loops.add(loop)
    if threading.current_thread() is threading.main_thread():  # Python allows it nowhere else.
        for number in _SIGNALS:
            if signal.getsignal(number) is signal.SIG_DFL:
                signal.signal(number, _unwind)
    try:
        yield
    finally:
        _loops.discard(loop)


def restore_signals() -> None:
    if not _loops and threading.current_thread() is threading.main_thread():
        for number in _SIGNALS:
            if signal.getsignal(number) is _unwind:
                signal.signal(number, signal.SIG_DFL)


def _unwind(number: int, frame: FrameType | None) -> None:
    if not _loops:  # They ended out of the main thread's sight, so do what the signal would have done.
        restore_signals()
        signal.raise_signal(number)
    for loop in list(_loops):
        loop.request_shutdown(signal.Signals(number).name)
    raise SystemExit(128 + number)


os.register_at_fork(after_in_child=_loops.clear)
