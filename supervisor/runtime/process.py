"""Dedicates a process to a control loop: its signals, its warnings and its interpreter. RUN-6."""

import gc
import logging
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from .event_queue import EventQueue
from .loop import ControlLoop

ENDING_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT)
# Ctrl-Z and a background job's use of the terminal would freeze the loop, and a closed pipe would kill it.
IGNORED_SIGNALS = (signal.SIGTSTP, signal.SIGTTIN, signal.SIGTTOU, signal.SIGPIPE)
# How long the audit's writer can keep the loop from the interpreter. Python's own is 5 ms.
SWITCH_INTERVAL_S = 0.0002


class _StderrHandler(logging.Handler):
    """Writes from a thread of its own, since stderr may be a full pipe, or gone."""

    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self._lines = EventQueue(self._write)

    def emit(self, record: logging.LogRecord) -> None:
        self._lines.put(f"dbw-supervisor: {self.format(record)}\n")

    def close(self) -> None:
        self._lines.close()
        self._lines.join(0.5)
        super().close()

    @staticmethod
    def _write(line: str) -> None:
        with suppress(OSError):  # Not sys.stderr: a thread stuck in its lock would abort the exit.
            os.write(2, line.encode(errors="replace"))


@contextmanager
def dedicated_to(loop: ControlLoop) -> Iterator[None]:
    """Call `loop.run()` inside, on the main thread. Signals then begin a shutdown, and none cuts it short.

    Warnings and the loop's announcements go to stderr. Everything is put back afterwards.
    """
    with ExitStack() as stack:
        for number in ENDING_SIGNALS:
            before = signal.signal(number, lambda got, _: loop.interrupt(signal.Signals(got).name))
            stack.callback(signal.signal, number, before)
        for number in IGNORED_SIGNALS:
            stack.callback(signal.signal, number, signal.signal(number, signal.SIG_IGN))

        handler = _StderrHandler()
        stack.callback(handler.close)
        logging.root.addHandler(handler)
        stack.callback(logging.root.removeHandler, handler)
        loop.announce = logging.getLogger("dbw_supervisor").warning

        stack.callback(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(SWITCH_INTERVAL_S)
        gc.freeze()  # A full collection then has next to nothing to walk.
        stack.callback(gc.unfreeze)
        yield
