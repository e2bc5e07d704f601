"""Puts a log's bytes on the disk, and holds on to whatever the disk did not take. AUD-3."""

import os
from collections import deque
from contextlib import suppress
from pathlib import Path

from .errors import AuditError
from .parts import first_part, later_parts, part_path


class LogFiles:
    def __init__(self, path: Path, header: bytes) -> None:
        """Creates the first file, with its header on the disk."""
        self._first = path.absolute()
        if path.is_dir():
            raise AuditError(f"{path} is a folder: name a file for the audit log")
        if first_part(path) != path:
            raise AuditError(f"{path} is named like a later file of another log: choose another name")
        try:
            if taken := later_parts(path):
                raise _exists(taken[min(taken)])
            self._open = deque([self._create(1)])
        except FileExistsError:
            raise _exists(path) from None
        except OSError as error:
            raise AuditError(f"cannot open the audit log {path}: {error.strerror}") from error
        self.part = 1
        self.part_bytes = 0
        self.damage: str | None = None
        """Why what was written may be gone for good."""
        self._unwritten = deque([bytearray()])
        self.add(header)
        try:
            self.flush()
        except OSError as error:
            self.damage = error.strerror
        if self.damage:
            self.close()
            path.unlink(missing_ok=True)
            raise AuditError(f"cannot write the audit log {path}: {self.damage}")

    def add(self, line: bytes) -> None:
        self._unwritten[-1] += line
        self.part_bytes += len(line)

    def begin_part(self, last_line: bytes) -> None:
        """Call `create_part` first: a crash must not leave a log that points at a file that never was."""
        self.add(last_line)
        self._unwritten.append(bytearray())
        self.part, self.part_bytes = self.part + 1, 0

    def create_part(self) -> None:
        self._open.append(self._create(self.part + 1))

    def flush(self) -> None:
        """Write and sync. After an OSError, the next call carries on from the very byte."""
        while True:
            descriptor, unwritten = self._open[0], self._unwritten[0]
            while unwritten:
                del unwritten[: os.write(descriptor, bytes(unwritten))]
            self._sync(descriptor)
            if len(self._unwritten) == 1:
                return
            self._unwritten.popleft()
            os.close(self._open.popleft())

    def close(self) -> None:
        while self._open:
            with suppress(OSError):
                os.close(self._open.pop())

    def _sync(self, descriptor: int) -> None:
        try:
            os.fsync(descriptor)
            if os.fstat(descriptor).st_nlink == 0:
                self.damage = "its file was deleted"
        except OSError as error:
            # The kernel drops the pages that failed, so a second try would succeed and mean nothing.
            self.damage = f"syncing failed: {error.strerror}"

    def _create(self, part: int) -> int:
        descriptor = os.open(part_path(self._first, part), os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o666)
        with suppress(OSError):  # Not every file system can sync a folder.
            folder = os.open(self._first.parent, os.O_RDONLY)
            try:
                os.fsync(folder)
            finally:
                os.close(folder)
        return descriptor


def _exists(path: Path) -> AuditError:
    return AuditError(f"{path} exists, and an audit log is never overwritten: choose another name")
