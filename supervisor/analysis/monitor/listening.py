"""Reads a bus into a view. Nothing here can send, and no channel lock is taken."""

import time
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import can

from ...runtime.bus.connection import BusConnection
from ...runtime.bus.spec import BusSpec, open_bus
from ...runtime.loop import wait_readable
from .view import LiveView

WAIT_S = 0.02
# By then the system's own buffer may have overflowed, and nothing would tell where.
MAX_LAG_S = 0.25

# Each backend's own name for the mode in which the adapter does not even acknowledge.
_LISTEN_ONLY: dict[str, dict[str, Any]] = {
    "slcan": {"listen_only": True},
    "ros2": {"listen_only": True},
    "vector": {"listen_only": True},
    "nixnet": {"listen_only": True},
    "cantact": {"monitor": True},
    "kvaser": {"driver_mode": False},
    "pcan": {"state": can.BusState.PASSIVE},
    "systec": {"state": can.BusState.PASSIVE},
}


def is_listen_only(spec: BusSpec, options: Mapping[str, Any]) -> bool:
    wanted = _LISTEN_ONLY.get(spec.interface, {})
    return bool(wanted) and all(options.get(key, value) == value for key, value in wanted.items())


def open_connection(spec: BusSpec, options: Mapping[str, Any]) -> BusConnection:
    """The user's options outrank listen-only, for an adapter that lacks the mode."""
    reopen = partial(open_bus, *spec, **{**_LISTEN_ONLY.get(spec.interface, {}), **options})
    return BusConnection(reopen(), reopen=reopen)


def listen(connection: BusConnection, view: LiveView, done: Callable[[], bool]) -> None:
    connection.discard_waiting()
    while not view.closed and not done():
        frame, now = connection.read(), time.monotonic()
        if frame is not None and now - connection.empty_at < MAX_LAG_S:
            view.hear(frame, now)
        elif not connection.drained and now - connection.empty_at >= MAX_LAG_S:
            view.skip()  # Also with no frame: a local bus drops old ones itself.
        connection.review(now)
        view.bus_fault = connection.fault
        if connection.drained:
            descriptor = connection.fileno()
            wait_readable([] if descriptor is None else [descriptor], WAIT_S)
