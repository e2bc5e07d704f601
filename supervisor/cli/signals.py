"""Lets a command that runs until it is interrupted end in good order."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


@contextmanager
def stop_requests() -> Iterator[list[int]]:
    """Collect Ctrl-C and SIGTERM in a list instead of dying of them."""
    received: list[int] = []
    handlers: dict[int, Any] = dict.fromkeys(
        (signal.SIGINT, signal.SIGTERM), lambda number, _frame: received.append(number)
    )
    handlers[signal.SIGTTIN] = signal.SIG_IGN  # Or reading the terminal would suspend a background job.
    before = {number: signal.signal(number, handler) for number, handler in handlers.items()}
    try:
        yield received
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
