"""Starts one of this package's modules in a process of its own, joined to its parent by a socket.

A child is named and never imported, so the code in the car can use a desk tool without loading it.
"""

import os
import socket
import subprocess
import sys
from contextlib import suppress
from typing import NamedTuple

from .errors import GuardError

# The child imports what this program would, and never the program itself.
# python-can would import asammdf if it is installed, and pandas with it: 70 MB that no child has a use for.
_BOOTSTRAP = "import sys; sys.path[:] = sys.argv[1:]; sys.modules['asammdf'] = None; import {0}; {0}.main()"


class Child(NamedTuple):
    process: subprocess.Popen[bytes]
    connection: socket.socket

    def give_way(self) -> None:
        """Take back a real-time priority that it has inherited, so that it never competes with a loop."""
        with suppress(OSError):  # It has ended already.
            os.sched_setscheduler(self.process.pid, os.SCHED_OTHER, os.sched_param(0))


def start_child(module: str, *, prints: bool = False) -> Child:
    """Run `module.main()` in a new session, out of reach of signals for our terminal or group."""
    command = [sys.executable, "-c", _BOOTSTRAP.format(module), *map(os.fspath, sys.path)]
    stdout = None if prints else subprocess.DEVNULL
    ours, theirs = socket.socketpair()
    with theirs:
        try:
            process = subprocess.Popen(command, stdin=theirs.fileno(), stdout=stdout, start_new_session=True)
        except (OSError, TypeError) as error:
            ours.close()
            raise GuardError(f"cannot start {sys.executable!r} for the supervisor: {error}") from error
    return Child(process, ours)


def parent_connection() -> socket.socket:
    """In a child: the socket to its parent, which is its standard input."""
    return socket.socket(fileno=0)
