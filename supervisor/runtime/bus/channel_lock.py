"""Allows one supervisor to a channel. RUN-5.

The lock is a name in Linux's abstract socket namespace. It needs no file, holds between users, and goes when
its holder does. Like a SocketCAN interface, it belongs to the network namespace. Nothing listens on it.
"""

import errno
import hashlib
import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager

from ..errors import GuardError
from ..private_folder import user_folder
from .spec import BusSpec

_held: set[socket.socket] = set()


@contextmanager
def channel_lock(spec: BusSpec) -> Iterator[None]:
    """Take it before opening the bus: merely opening an slcan adapter restarts it."""
    with socket.socket(socket.AF_UNIX) as lock:
        try:
            lock.bind(abstract_address("channel", spec))
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                raise GuardError(f"cannot lock {spec}: {error}") from error
            raise GuardError(
                f"another supervisor has {spec}. If its program has ended, it is still holding the car: "
                "take over with the brake pedal and shift to Park, and it will exit"
            ) from None
        _held.add(lock)
        try:
            yield
        finally:
            _held.discard(lock)


def abstract_address(purpose: str, spec: BusSpec) -> str:
    return f"\0dbw-supervisor/{purpose}/{hashlib.sha256(os.fsencode(channel_identity(spec))).hexdigest()}"


def channel_identity(spec: BusSpec) -> str:
    """The same for every name of one channel."""
    if spec.interface == "virtual":
        return f"{spec} in process {os.getpid()}"
    if spec.interface == "local":
        return f"{spec} in {user_folder().resolve()}"
    if spec.interface == "ros2":
        return f"ros2:/{spec.channel.strip('/')} in domain {os.environ.get('ROS_DOMAIN_ID') or 0}"
    device = spec.channel.partition("@")[0]  # A serial port may carry its baud rate.
    return os.path.realpath(device) if os.path.exists(device) and os.sep in device else str(spec)  # noqa: PTH110


def _leave_to_parent() -> None:
    for lock in _held:
        lock.close()


# A forked worker must not keep the channel after the supervisor has gone.
os.register_at_fork(after_in_child=_leave_to_parent)
