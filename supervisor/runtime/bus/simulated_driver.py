"""Lets a supervisor that waits to exit call the driver of a simulated car. REA-10.

The supervisor never decides that a car is simulated: a VIN can be replayed, and any bus can be bridged to a
real car. It holds every car until the reports show a takeover. It only calls out, through a socket and never
on the bus, and a simulator on the same channel may have its driver answer. In a real car nothing listens.
"""

import socket
from enum import Enum

from .channel_lock import abstract_address
from .spec import BusSpec

_INTERFACES = ("virtual", "local")


class Call(bytes, Enum):
    WAITING = b"waiting"
    """The supervisor cannot exit until a driver takes over."""
    INTERRUPTED = b"interrupted"
    """And its user, by Ctrl-C or a signal, wants to wait no longer."""


def call_driver(spec: BusSpec, call: Call) -> bool:
    """Whether a simulator has been told. It never waits."""
    try:
        with _datagram_socket() as sender:
            sender.sendto(call.value, _address(spec))
    except OSError:
        return False
    return True


def listen_for_calls(spec: BusSpec | None) -> socket.socket | None:
    """For a simulator. None on a bus that can be a car's own, or that has a simulator already."""
    if spec is None or spec.interface not in _INTERFACES:
        return None
    listener = _datagram_socket()
    try:
        listener.bind(_address(spec))
    except OSError:
        listener.close()
        return None
    return listener


def _address(spec: BusSpec) -> str:
    return abstract_address("simulated-driver", spec)


def _datagram_socket() -> socket.socket:
    opened = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
    opened.setblocking(False)
    return opened
