"""Handles what differs between python-can's backends, and cannot be asked through `BusABC`."""

from contextlib import suppress
from queue import SimpleQueue

import can

from .spec import OWN_INTERFACES, BusSpec

_PACKAGE = "can.interfaces."


def interface_of(bus: can.BusABC) -> str:
    """python-can's name for the backend, or the class's name for a backend from elsewhere."""
    # `__class__`, not `type`: a ThreadSafeBus is a proxy.
    for kind in bus.__class__.__mro__:
        if kind.__module__.startswith(_PACKAGE):
            return kind.__module__.removeprefix(_PACKAGE).partition(".")[0]
        for name, path in OWN_INTERFACES.items():
            if path == f"{kind.__module__}:{kind.__name__}":
                return name
    return bus.__class__.__name__


def spec_of(bus: can.BusABC) -> BusSpec | None:
    """The name by which this bus would be opened, if it tells."""
    port = getattr(bus, "serialPortOrig", None)
    channels = (getattr(port, "port", None), getattr(bus, "channel_id", None), getattr(bus, "channel", None))
    for channel in (*channels, bus.channel_info):
        if isinstance(channel, str | int) and channel != can.BusABC.channel_info:
            return BusSpec(interface_of(bus), str(channel))
    return None


def has_reliable_fileno(bus: can.BusABC) -> bool:
    """Whether no whole frame can wait inside the backend while its descriptor shows nothing to read.

    Others have a descriptor too, but robotell, for one, reads ahead into a list of its own.
    """
    return interface_of(bus) in ("socketcan", "slcan", *OWN_INTERFACES)


def line_queue(bus: can.BusABC) -> "SimpleQueue[str] | None":
    """Where slcan's `recv` looks for a line first. It is private, so a later python-can may have none."""
    lines = getattr(bus, "_queue", None)
    return lines if interface_of(bus) == "slcan" and isinstance(lines, SimpleQueue) else None


def is_bus_off(bus: can.BusABC) -> bool:
    """Few backends know their state, and SocketCAN's is always active."""
    # Past a ThreadSafeBus, which would wait for the lock that a reading thread holds.
    backend = getattr(bus, "__wrapped__", bus)
    with suppress(Exception):
        return backend.state is can.BusState.ERROR
    return False


def limit_send_time(bus: can.BusABC, timeout_s: float) -> None:
    """Two backends can outlast the timeout that `send` is given."""
    with suppress(AttributeError):  # A later python-can may be built otherwise.
        if interface_of(bus) == "slcan":
            # After each write it calls tcdrain, which has no timeout. The kernel sends the line without it.
            bus.serialPortOrig.flush = lambda: None  # type: ignore[attr-defined]
        elif interface_of(bus) == "gs_usb":
            # It ignores the timeout, and so gets the USB device's default of a second.
            bus.gs_usb.gs_usb.default_timeout = round(timeout_s * 1000)  # type: ignore[attr-defined]


def discard_unsent(bus: can.BusABC) -> None:
    """Drop queued frames, so that they cannot burst out later. SocketCAN has no way to."""
    with suppress(Exception):  # Not implemented, or the adapter has gone and its queue with it.
        if interface_of(bus) == "slcan":
            bus.serialPortOrig.reset_output_buffer()  # type: ignore[attr-defined]
        else:
            bus.flush_tx_buffer()


def skip_garbled_line(bus: can.BusABC, error: Exception) -> bool:
    """Whether `recv` raised only for one bad slcan line, as it does if the port was opened within one."""
    cause = error.__cause__ or error
    if interface_of(bus) != "slcan" or not isinstance(cause, ValueError | IndexError):
        return False
    if isinstance(cause, UnicodeDecodeError) and line_queue(bus) is None:
        with suppress(Exception):  # Its reader keeps such bytes, and would raise on every later line.
            bus.flush()  # type: ignore[attr-defined]
    return True
