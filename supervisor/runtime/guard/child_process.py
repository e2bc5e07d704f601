"""Runs the supervisor in the process that `Guard.open` starts. RUN-2."""

import os
import socket
from contextlib import ExitStack, suppress
from dataclasses import replace

from ...charts import ChartError, compose
from ..children import parent_connection
from ..errors import GuardError
from ..framing import pack, read_messages
from ..process import dedicated_to
from ..startup import open_loop
from .launch import StartRequest, serve
from .server import GuardServer


def main() -> None:
    parent = os.getppid()
    _fill_stderr()
    connection = parent_connection()
    request: StartRequest | None = next(read_messages(connection), None)
    if request is None:
        return
    with ExitStack() as process, ExitStack() as parts:
        try:
            charts = compose(request.chart_documents) if request.chart_documents else None
            loop = parts.enter_context(
                open_loop(replace(request.setup, charts=charts), request.spec, request.options)
            )
        except Exception as error:
            known = isinstance(error, GuardError | ChartError)
            _reply(connection, error if known else GuardError(f"the supervisor could not start: {error!r}"))
            return
        process.enter_context(dedicated_to(loop))
        _reply(connection, loop.core.status)
        serve(loop, GuardServer(loop, connection, request.setup.policy, parent), parts.close)


def _reply(connection: socket.socket, reply: object) -> None:
    with suppress(OSError):  # A client that has gone already is found out by the loop.
        connection.sendall(pack(reply))


def _fill_stderr() -> None:
    """If the client had none, the bus or the log would get its number, and our warnings with it."""
    descriptor = os.open(os.devnull, os.O_WRONLY)
    if descriptor != 2:
        os.close(descriptor)
