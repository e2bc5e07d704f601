"""The `local:NAME` bus, which joins one user's processes with no kernel CAN support and no network.

Each member reads a named pipe of its own, in the user's private folder. A sender writes the frame to every
other member's pipe, and passes over one that is full. There is no server, so any member may start first or
die. A frame carries the time at which it was sent, and one that has waited too long is never delivered.
"""

import fcntl
import io
import os
import re
import secrets
import select
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

import can

from ..private_folder import make_private, user_folder
from .records import RECORD_BYTES, pack_record, unpack_record

MAX_AGE_S = 0.25
# Some 3,000 frames, which is more than a real bus carries in MAX_AGE_S.
PIPE_BYTES = 1 << 18
_NAME = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_.-]{0,99}")


def members_folder() -> Path:
    """Its number is the version of the record, so that releases that differ in it never meet."""
    return user_folder() / "local-1"


class LocalBus(can.BusABC):
    """A python-can bus. Any number of threads may send, and one may receive."""

    def __init__(self, channel: str | int, receive_own_messages: bool = False, **options: Any) -> None:
        self.channel = str(channel)
        self.channel_info = f"local bus {channel}"
        if not _NAME.fullmatch(self.channel):
            raise can.CanInitializationError(
                "a local bus is named by up to 100 letters, digits, dots, hyphens and underscores, "
                "as in local:car"
            )
        self._folder = members_folder()
        self._name = f"{channel}@{secrets.token_hex(8)}"
        self._hears_itself = receive_own_messages
        self._pid = os.getpid()
        self._pipes: dict[str, io.FileIO] = {}
        self._sending = threading.Lock()
        try:
            make_private(self._folder.parent)
            make_private(self._folder)
            _remove_dead_members(self._folder)
            self._inbox = _join(self._folder / self._name)
        except OSError as error:
            raise can.CanInitializationError(str(error)) from error
        super().__init__(channel, **options)

    def fileno(self) -> int:
        return -1 if self._inbox.closed else self._inbox.fileno()

    def send(self, msg: can.Message, timeout: float | None = None) -> None:
        """Never waits."""
        record = pack_record(msg)
        with self._sending:
            if self._inbox.closed:
                raise can.CanOperationError("the bus has been shut down")
            try:
                self._follow_members()
                for pipe in self._pipes.values():
                    pipe.write(record)  # Writes nothing to a full pipe.
            except OSError as error:
                raise can.CanOperationError(str(error)) from error

    def shutdown(self) -> None:
        super().shutdown()
        with self._sending:
            if os.getpid() == self._pid:  # A fork must not take its parent off the bus.
                (self._folder / self._name).unlink(missing_ok=True)
            for pipe in (self._inbox, *self._pipes.values()):
                pipe.close()

    def _recv_internal(self, timeout: float | None) -> tuple[can.Message | None, bool]:
        try:
            if timeout != 0:
                select.select([self._inbox], [], [], timeout)
            while record := self._inbox.read(RECORD_BYTES):
                frame, age_s = unpack_record(record, self.channel)
                if age_s <= MAX_AGE_S and self._matches_filters(frame):
                    return frame, True
        except (OSError, ValueError) as error:
            raise can.CanOperationError("the bus has been shut down") from error
        return None, False

    def _follow_members(self) -> None:
        """Before each frame, so that a member hears everything that is sent once it has opened the bus."""
        names = {name for name in os.listdir(self._folder) if name.startswith(f"{self.channel}@")}  # noqa: PTH208
        if self._name not in names:
            raise FileNotFoundError(f"{self._folder / self._name} has been deleted")
        if not self._hears_itself:
            names.remove(self._name)
        for name in self._pipes.keys() - names:
            self._pipes.pop(name).close()
        for name in names - self._pipes.keys():
            with suppress(FileNotFoundError):  # It has just left.
                self._pipes[name] = _open_pipe(self._folder / name)


def _open_pipe(path: Path) -> io.FileIO:
    """Both ways, so that a reader never sees an end of file, and a writer never gets SIGPIPE."""
    return io.FileIO(os.open(path, os.O_RDWR | os.O_NONBLOCK), "r+")


def _join(path: Path) -> io.FileIO:
    """A member locks its pipe for as long as it lives. The pipe gets its name only once it is locked."""
    unlisted = path.with_name(f".{path.name}")
    os.mkfifo(unlisted, 0o600)
    inbox = _open_pipe(unlisted)
    fcntl.flock(inbox, fcntl.LOCK_EX)
    with suppress(OSError):  # Past the user's quota, the usual size will do.
        fcntl.fcntl(inbox, fcntl.F_SETPIPE_SZ, PIPE_BYTES)
    unlisted.rename(path)
    return inbox


def _remove_dead_members(folder: Path) -> None:
    for path in folder.glob("[!.]*@*"):
        with suppress(BlockingIOError, FileNotFoundError), _open_pipe(path) as pipe:
            fcntl.flock(pipe, fcntl.LOCK_EX | fcntl.LOCK_NB)
            path.unlink()
