"""RUN-2. The process that `Guard.open` starts. Its standard input is the line to its client."""

import os
import socket
from contextlib import ExitStack, suppress
from dataclasses import replace

from ...charts import ChartError, compose
from ..errors import GuardError
from ..process import dedicated_to
from ..startup import assemble
from .launch import Order, serve
from .messages import pack, read_messages
from .server import GuardServer


def main() -> None:
    parent = os.getppid()
    _fill_stderr()
    connection = socket.socket(fileno=0)
    order: Order | None = next(read_messages(connection), None)
    if order is None:
        return
    with ExitStack() as process, ExitStack() as parts:
        try:
            charts = compose(order.chart_documents) if order.chart_documents else None
            loop = parts.enter_context(
                assemble(replace(order.setup, charts=charts), order.spec, order.options)
            )
        except Exception as error:
            known = isinstance(error, GuardError | ChartError)
            _greet(connection, error if known else GuardError(f"the supervisor could not start: {error!r}"))
            return
        process.enter_context(dedicated_to(loop))
        _greet(connection, loop.core.status)
        serve(loop, GuardServer(loop, connection, order.setup.policy, parent), parts.close)


def _greet(connection: socket.socket, greeting: object) -> None:
    with suppress(OSError):  # A client that has gone already is found out by the loop.
        connection.sendall(pack(greeting))


def _fill_stderr() -> None:
    """If the client had none, the bus or the log would get its number, and our warnings with it."""
    descriptor = os.open(os.devnull, os.O_WRONLY)
    if descriptor != 2:
        os.close(descriptor)
