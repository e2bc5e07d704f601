"""Shows a progress bar on standard error, for work that turns out to be long."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

QUIET_FOR_S = 1.0
LINE_PERIOD_S = 10.0


@contextmanager
def progress(description: str, total: float) -> Iterator[Callable[[float], None]]:
    """Gives a function to call with each amount done. Off a terminal, it prints a plain line now and then."""
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    on_terminal = sys.stderr.isatty()
    bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False, redirect_stderr=False)
    task = bar.add_task(escape(description), total=total or None)
    show_at = time.monotonic() + (QUIET_FOR_S if on_terminal else LINE_PERIOD_S)
    done = 0.0

    def advance(amount: float) -> None:
        nonlocal done, show_at
        done += amount
        if time.monotonic() < show_at:
            return
        show_at = time.monotonic() + (0.1 if on_terminal else LINE_PERIOD_S)
        if on_terminal:
            bar.update(task, completed=done)
            bar.start()
        else:
            share = f"{min(done / total, 1):.0%}" if total else "working"
            print(f"{description}: {share}", file=sys.stderr, flush=True)

    try:
        yield advance
    finally:
        if bar.live.is_started:
            bar.stop()
