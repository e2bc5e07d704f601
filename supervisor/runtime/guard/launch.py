"""Starts a guard's loop, on a thread of the program or in a process of its own."""

import socket
import subprocess
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, suppress
from dataclasses import replace
from typing import Any, NamedTuple

import can

from ...core import Status
from ..bus.spec import BusSpec
from ..children import start_child
from ..errors import GuardError
from ..framing import pack, read_messages
from ..loop import ControlLoop
from ..startup import Setup, open_loop
from . import signals
from .client import GuardClient
from .messages import Ended, Failure
from .server import GuardServer

START_TIMEOUT_S = 60.0


class StartRequest(NamedTuple):
    """The first message to a child."""

    setup: Setup
    chart_documents: Mapping[str, Any] | None
    spec: BusSpec
    options: Mapping[str, Any]


def serve(loop: ControlLoop, server: GuardServer, close_parts: Callable[[], object]) -> None:
    """Run the loop to its end, seal the log and free the channel, and then tell the client."""
    try:
        try:
            loop.run()
        finally:
            close_parts()
    except BaseException as error:
        server.close(Failure(f"the control loop raised {error!r}"))
    else:
        server.close(Ended(loop.core.status))


def start_thread(setup: Setup, bus: can.BusABC | BusSpec, options: Mapping[str, Any]) -> GuardClient:
    with ExitStack() as undo:
        loop = undo.enter_context(open_loop(setup, bus, options))
        ours, theirs = socket.socketpair()
        server, client = (
            GuardServer(loop, theirs, setup.policy),
            GuardClient(ours, read_messages(ours), loop.core.status),
        )
        undo.enter_context(signals.shutting_down_on_signals(loop))
        arguments = (loop, server, undo.pop_all().close)
    # A daemon, because Python waits for other threads before it runs the exit hook that ends this one.
    threading.Thread(target=serve, args=arguments, name="dbw-supervisor", daemon=True).start()
    return client


def start_process(setup: Setup, spec: BusSpec, options: Mapping[str, Any]) -> GuardClient:
    documents = setup.charts.documents() if setup.charts else None
    try:
        request = pack(StartRequest(replace(setup, charts=None), documents, spec, options))
    except Exception as error:
        raise GuardError(f"the bus options cannot be passed to another process: {error}") from error
    child, ours = start_child(f"{__package__}.child_process")
    with ExitStack() as undo:
        undo.callback(ours.close)  # A child that finds its client gone ends by itself.
        messages = _then_reap(read_messages(ours), child)
        ours.settimeout(START_TIMEOUT_S)
        with suppress(OSError):  # The answer, or its absence, says why.
            ours.sendall(request, socket.MSG_NOSIGNAL)
        reply = next(messages)
        if not isinstance(reply, Status):
            child.kill()  # It has sent nothing, and may be stuck in a driver.
            child.wait()
            raise reply if isinstance(reply, Exception) else GuardError(reply.description)
        ours.settimeout(None)
        undo.pop_all()
    return GuardClient(ours, messages, reply)


def _then_reap(messages: Iterator[Any], child: subprocess.Popen[bytes]) -> Iterator[Any]:
    """The messages, and a `Failure` if the child ends without a last message."""
    message = None
    for message in messages:
        yield message
    said_why = isinstance(message, Failure | Ended)
    try:
        code = child.wait(5.0 if said_why else 0.02)
        how = f"was killed by signal {-code}" if code < 0 else f"exited with status {code}"
    except subprocess.TimeoutExpired:
        threading.Thread(target=child.wait, name="dbw-reaper", daemon=True).start()
        how = "has ended, or does not answer"
    if not said_why:
        yield Failure(f"the supervisor's process {how}")
