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
import struct
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import can

from ..private_folder import make_private, user_folder

MAX_AGE_S = 0.25
# Some 3,000 frames, which is more than a real bus carries in MAX_AGE_S.
PIPE_BYTES = 1 << 18
_NAME = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_.-]{0,99}")
_FLAGS = (
    "is_extended_id",
    "is_remote_frame",
    "is_error_frame",
    "is_fd",
    "bitrate_switch",
    "error_state_indicator",
)
# Monotonic time, id, flags, DLC and data. A pipe never splits or interleaves a write this small.
_RECORD = struct.Struct("=dIBB65p")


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
        record = _pack(msg)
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
            while record := self._inbox.read(_RECORD.size):
                frame, age_s = _unpack(record, self.channel)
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


def _pack(frame: can.Message) -> bytes:
    if len(frame.data) > 64 or not 0 <= frame.dlc <= 64 or not 0 <= frame.arbitration_id < 1 << 32:
        raise can.CanOperationError(f"not a CAN frame: {frame!r}")
    flags = sum(1 << bit for bit, name in enumerate(_FLAGS) if getattr(frame, name))
    return _RECORD.pack(time.monotonic(), frame.arbitration_id, flags, frame.dlc, bytes(frame.data))


def _unpack(record: bytes, channel: str) -> tuple[can.Message, float]:
    """The frame, stamped with the time at which it was sent, and its age."""
    sent_at, identifier, flags, dlc, data = _RECORD.unpack(record)
    age_s = time.monotonic() - sent_at
    named: dict[str, Any] = {name: bool(flags >> bit & 1) for bit, name in enumerate(_FLAGS)}
    return can.Message(time.time() - age_s, identifier, channel=channel, dlc=dlc, data=data, **named), age_s
