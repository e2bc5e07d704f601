"""Where a guard's loop runs: on a thread of the program, or in a process of its own."""

import os
import socket
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, suppress
from dataclasses import replace
from typing import Any, NamedTuple

import can

from ...core import Status
from ..bus.spec import BusSpec
from ..errors import GuardError
from ..loop import ControlLoop
from ..startup import Setup, assemble
from . import signals
from .client import GuardClient
from .messages import Failure, Farewell, pack, read_messages
from .server import GuardServer

# The child imports what this program would, and never the program itself.
# python-can would import asammdf if it is installed, and pandas with it: 70 MB that a loop has no use for.
_BOOTSTRAP = (
    "import sys; sys.path[:] = sys.argv[1:]; sys.modules['asammdf'] = None; "
    "from dbw_supervisor.runtime.guard.child_process import main; main()"
)
START_TIMEOUT_S = 60.0


class Order(NamedTuple):
    """The first message to a child."""

    setup: Setup
    chart_documents: Mapping[str, Any] | None
    spec: BusSpec
    options: Mapping[str, Any]


def serve(loop: ControlLoop, desk: GuardServer, take_apart: Callable[[], object]) -> None:
    """Run the loop to its end, seal the log and free the channel, and then tell the client."""
    try:
        try:
            loop.run()
        finally:
            take_apart()
    except BaseException as error:
        desk.close(Failure(f"the control loop raised {error!r}"))
    else:
        desk.close(Farewell(loop.core.status))


def start_thread(setup: Setup, bus: can.BusABC | BusSpec, options: Mapping[str, Any]) -> GuardClient:
    with ExitStack() as undo:
        loop = undo.enter_context(assemble(setup, bus, options))
        ours, theirs = socket.socketpair()
        desk, line = (
            GuardServer(loop, theirs, setup.policy),
            GuardClient(ours, read_messages(ours), loop.core.status),
        )
        undo.enter_context(signals.shutting_down_on_signals(loop))
        arguments = (loop, desk, undo.pop_all().close)
    # A daemon, because Python waits for other threads before it runs the exit hook that ends this one.
    threading.Thread(target=serve, args=arguments, name="dbw-supervisor", daemon=True).start()
    return line


def start_process(setup: Setup, spec: BusSpec, options: Mapping[str, Any]) -> GuardClient:
    documents = setup.charts.documents() if setup.charts else None
    try:
        order = pack(Order(replace(setup, charts=None), documents, spec, options))
    except Exception as error:
        raise GuardError(f"the bus options cannot be passed to another process: {error}") from error
    ours, theirs = socket.socketpair()
    with ExitStack() as undo, theirs:
        undo.callback(ours.close)  # A child that finds its client gone ends by itself.
        child = _spawn(theirs)
        theirs.close()
        messages = _then_reap(read_messages(ours), child)
        ours.settimeout(START_TIMEOUT_S)
        with suppress(OSError):  # The answer, or its absence, says why.
            ours.sendall(order, socket.MSG_NOSIGNAL)
        greeting = next(messages)
        if not isinstance(greeting, Status):
            child.kill()  # It has sent nothing, and may be stuck in a driver.
            child.wait()
            raise greeting if isinstance(greeting, Exception) else GuardError(greeting.description)
        ours.settimeout(None)
        undo.pop_all()
    return GuardClient(ours, messages, greeting)


def _spawn(connection: socket.socket) -> subprocess.Popen[bytes]:
    """In a session of its own, so that nothing aimed at the program's terminal or group reaches it."""
    command = [sys.executable, "-c", _BOOTSTRAP, *map(os.fspath, sys.path)]
    try:
        return subprocess.Popen(
            command, stdin=connection.fileno(), stdout=subprocess.DEVNULL, start_new_session=True
        )
    except (OSError, TypeError) as error:
        raise GuardError(f"cannot start {sys.executable!r} for the supervisor: {error}") from error


def _then_reap(messages: Iterator[Any], child: subprocess.Popen[bytes]) -> Iterator[Any]:
    """The messages, and a `Failure` if the child ends without a last word."""
    message = None
    for message in messages:
        yield message
    said_why = isinstance(message, Failure | Farewell)
    try:
        code = child.wait(5.0 if said_why else 0.02)
        how = f"was killed by signal {-code}" if code < 0 else f"exited with status {code}"
    except subprocess.TimeoutExpired:
        threading.Thread(target=child.wait, name="dbw-reaper", daemon=True).start()
        how = "has ended, or does not answer"
    if not said_why:
        yield Failure(f"the supervisor's process {how}")
