"""Gives a recording's bytes from a file or standard input, and counts them for progress."""

import stat
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from io import BufferedReader
from pathlib import Path
from typing import cast

from .problems import Problems
from .streams import CHUNK_BYTES, Stream, decompressed

STANDARD_INPUT = "-"


class Progress:
    """How much of the stored, possibly compressed, bytes has been read."""

    def __init__(self) -> None:
        self.bytes_read = 0
        self.size_bytes: int | None = None


class Source:
    """One open file, or standard input if `path` is None."""

    def __init__(self, path: Path | None, progress: Progress, problems: Problems, cleanup: ExitStack) -> None:
        self._progress = progress
        self._bytes_before = progress.bytes_read
        file = cleanup.enter_context(path.open("rb")) if path else cast(BufferedReader, sys.stdin.buffer)
        stored = Stream(self._counted(file))
        self.stream = decompressed(stored, problems)
        self._plain_path = path if path and self.stream is stored and size_of(path) is not None else None

    @contextmanager
    def as_file(self) -> Iterator[Path]:
        """For formats that cannot be read front to back: the file itself, or a temporary plain copy."""
        if self._plain_path:
            yield self._plain_path
            self._progress.bytes_read = self._bytes_before + self._plain_path.stat().st_size
            return
        with tempfile.TemporaryDirectory(prefix="dbw-supervisor-") as directory:
            copy = Path(directory, "recording")
            with copy.open("wb") as file:
                file.writelines(self.stream)
            yield copy

    def _counted(self, file: BufferedReader) -> Iterator[bytes]:
        while chunk := file.read1(CHUNK_BYTES):  # Unlike read, it does not wait for a live pipe to fill.
            self._progress.bytes_read += len(chunk)
            yield chunk


def size_of(path: Path) -> int | None:
    """None for a pipe or a device."""
    status = path.stat()
    return status.st_size if stat.S_ISREG(status.st_mode) else None
