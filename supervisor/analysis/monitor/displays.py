"""Writes snapshots out. A display may block for ever, and raises OSError once its reader has gone."""

import io
import os
import select
from contextlib import suppress
from dataclasses import replace
from typing import IO, Protocol, TextIO, cast

from rich.console import Console
from rich.control import Control
from rich.text import Text

from . import lines, screen
from .snapshot import History, Snapshot

_VIOLATIONS_LEFT_BEHIND = 10


class Display(Protocol):
    def open(self) -> None: ...
    def show(self, snapshot: Snapshot) -> None: ...
    def close(self, last: Snapshot) -> None: ...


def display_for(stream: TextIO, title: str, policy: str, as_json: bool) -> Display:
    output = _Unbuffered(stream)
    console = Console(file=cast(IO[str], output))
    if stream.isatty() and not as_json and not console.is_dumb_terminal:
        return _Screen(console, output, title, policy)
    return _Lines(output, title, policy, as_json)


class _Unbuffered:
    """Writes past the stream's buffer, since a thread that is stuck in its lock would abort the exit."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self.encoding, self.isatty = stream.encoding or "utf-8", stream.isatty

    def write(self, text: str) -> None:
        try:
            descriptor = self._stream.fileno()
        except io.UnsupportedOperation:
            self._stream.write(text)
            self._stream.flush()
            return
        data = text.encode(self.encoding, "replace")
        while data:
            try:
                data = data[os.write(descriptor, data) :]
            except BlockingIOError:
                select.select([], [descriptor], [])

    def flush(self) -> None:
        pass

    def reader_has_gone(self) -> bool:
        poll = select.poll()
        with suppress(io.UnsupportedOperation):
            poll.register(self._stream, select.POLLERR)
        return bool(poll.poll(0))


class _Lines:
    def __init__(self, output: _Unbuffered, title: str, policy: str, as_json: bool) -> None:
        self._output, self._opening = output, lines.opening(title, policy)
        self._format = lines.as_json if as_json else lines.as_text
        self._shown: Snapshot | None = None

    def open(self) -> None:
        self._output.write(self._format(self._opening))

    def show(self, snapshot: Snapshot) -> None:
        if text := "".join(map(self._format, lines.changes(self._shown, snapshot))):
            self._output.write(text)
        elif self._output.reader_has_gone():  # Or `| head` would wait for the next change.
            raise BrokenPipeError
        self._shown = snapshot

    def close(self, last: Snapshot) -> None:
        self.show(last)
        self._output.write(self._format(lines.summary(last)))


class _Screen:
    def __init__(self, console: Console, output: _Unbuffered, title: str, policy: str) -> None:
        self._console, self._output, self._title, self._policy = console, output, title, policy

    def open(self) -> None:
        self._output.write(f"{Control.alt_screen(True)}{Control.show_cursor(False)}")

    def show(self, snapshot: Snapshot) -> None:
        """Every cell is drawn each time, which also mends what stderr has written over."""
        width, height = self._console.size
        rows = screen.rows(snapshot, self._title, self._policy, width, height)
        rows += [Text() for _ in range(height - len(rows))]
        for row in rows:
            row.truncate(width, pad=True)
        with self._console.capture() as drawn:
            self._console.print(Text("\n").join(rows), end="", soft_wrap=True)
        self._output.write(f"{Control.home()}{drawn.get()}")

    def close(self, last: Snapshot) -> None:
        """The screen vanishes, so the latest violations are left behind as lines."""
        before = History(max(last.violations.total - _VIOLATIONS_LEFT_BEHIND, 0))
        left = [*lines.changes(replace(last, violations=before), last), lines.summary(last)]
        restore = f"{Control.show_cursor(True)}{Control.alt_screen(False)}"
        self._output.write(restore + "".join(map(lines.as_text, left)))
