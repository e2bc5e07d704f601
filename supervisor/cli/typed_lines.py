"""Reads standard input a line at a time, from a thread that may be left waiting."""

import sys
from collections.abc import Iterator
from contextlib import suppress


def typed_lines(max_bytes: int) -> Iterator[bytes]:
    """A line ends with LF, CRLF or CR. An overlong one is given at once, cut a byte past the limit."""
    line, previous = b"", b""
    for byte in _bytes():
        if byte not in b"\r\n":
            if len(line) == max_bytes:
                yield line + byte
            line = (line + byte)[: max_bytes + 1]
        elif previous + byte != b"\r\n":
            if len(line) <= max_bytes:
                yield line
            line = b""
        previous = byte
    if 0 < len(line) <= max_bytes:
        yield line


def _bytes() -> Iterator[bytes]:
    if sys.stdin is None:
        return
    # Unbuffered, because a thread left waiting in a buffered read aborts the interpreter's exit.
    stream = getattr(sys.stdin.buffer, "raw", sys.stdin.buffer)
    with suppress(OSError, ValueError):
        while byte := stream.read(1):
            yield byte
