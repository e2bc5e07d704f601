"""Naming a CAN bus as INTERFACE:CHANNEL, and opening it."""

import difflib
import errno
import pkgutil
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import can
from can.util import cast_from_string

from ..errors import GuardError

DEFAULT_BITRATE = 500_000
MAX_BITRATE = 1_000_000
# pyproject.toml offers the same to python-can, for programs that open a bus themselves.
OWN_INTERFACES = {
    "local": "dbw_supervisor.runtime.bus.local:LocalBus",
    "ros2": "dbw_supervisor.runtime.ros.bus:Ros2Bus",
}
_EXAMPLES = "socketcan:can0, slcan:/dev/ttyACM0 or local:car"
_NO_CAR = "with no car, run `dbw-supervisor sim local:car` and use the bus local:car"
_SOCKETCAN_REMEDIES: dict[int | None, str] = {
    errno.EAFNOSUPPORT: f"this kernel has no SocketCAN, or needs `modprobe can_raw`; {_NO_CAR}",
    errno.EPROTONOSUPPORT: f"this kernel needs `modprobe can_raw`; {_NO_CAR}",
    errno.ENODEV: f"`ip link` lists the interfaces; {_NO_CAR}",
}


class BusError(GuardError):
    """A bus is misnamed or cannot be opened. The message says why."""


class BusSpec(NamedTuple):
    interface: str
    channel: str

    def __str__(self) -> str:
        return f"{self.interface}:{self.channel}"


def parse_bus(text: str) -> BusSpec:
    """Split at the first colon, so a channel may hold colons of its own."""
    interface, _, channel = text.strip().partition(":")
    if not interface or not channel:
        raise BusError(f"{text!r} does not name a bus: write INTERFACE:CHANNEL, such as {_EXAMPLES}")
    _check_interface(interface)
    return BusSpec(interface, channel)


def parse_options(pairs: Iterable[str] | None, bitrate: int | None = None) -> dict[str, Any]:
    """Turn repeated `--option key=value`, and `--bitrate`, into keyword arguments for `open_bus`."""
    options: dict[str, Any] = {} if bitrate is None else {"bitrate": bitrate}
    for pair in pairs or ():
        key, equals, value = pair.partition("=")
        key = key.strip().replace("-", "_")
        if not equals or not key.isidentifier():
            raise BusError(f"{pair!r} is not a bus option: write KEY=VALUE, such as tty_baudrate=115200")
        if key in ("interface", "channel"):
            raise BusError(f"the {key} belongs in INTERFACE:CHANNEL, not in an option")
        if key in options:
            raise BusError(f"the bus option {key} is given twice")
        options[key] = cast_from_string(value.strip())
    return options


def open_bus(interface: str, channel: str | int, **options: Any) -> can.BusABC:
    """Open a python-can bus, at the kit's 500 kbit/s unless `bitrate` says otherwise.

    python-can's configuration files and environment variables are not read, so what is opened is
    exactly what was asked for.
    """
    _check_interface(interface)
    bitrate = options.setdefault("bitrate", DEFAULT_BITRATE)
    if type(bitrate) is not int or not 0 < bitrate <= MAX_BITRATE:
        raise BusError(f"the bitrate must be a whole number of bit/s up to {MAX_BITRATE}, not {bitrate!r}")
    # Kvaser, Vector and others number their channels; python-can's own loader converts them too.
    numbered = isinstance(channel, str) and channel.isascii() and channel.isdigit()
    try:
        if interface in OWN_INTERFACES:
            bus: can.BusABC = pkgutil.resolve_name(OWN_INTERFACES[interface])(channel, **options)
            return bus
        return can.Bus(int(channel) if numbered else channel, interface, **{"ignore_config": True, **options})
    except Exception as error:  # Backends raise whatever their drivers do.
        cause = str(error) or type(error).__name__
        if interface == "socketcan" and isinstance(error, OSError) and error.errno in _SOCKETCAN_REMEDIES:
            cause += f"; {_SOCKETCAN_REMEDIES[error.errno]}"
        raise BusError(f"cannot open {interface}:{channel}: {cause}") from error


def as_car(spec: BusSpec, options: Mapping[str, Any]) -> dict[str, Any]:
    """The options with which to stand in for the car. Only a pair of ROS topics has two different ends."""
    return {"role": "adapter", **options} if spec.interface == "ros2" else dict(options)


def silence_advice(spec: BusSpec) -> str | None:
    """Why no kit may be heard, on a bus where the cause need not be power or wiring."""
    if spec.interface == "virtual":
        return f"no other program can hear a virtual bus; {_NO_CAR}"
    if spec.interface == "local":
        return f"`dbw-supervisor sim {spec}`, run by the same user, puts a car on this bus"
    if spec.interface == "ros2":
        return f"see that the adapter's node publishes {spec.channel}/can_rx, in the same ROS_DOMAIN_ID"
    return None


def _check_interface(interface: str) -> None:
    known = sorted({*can.VALID_INTERFACES, *OWN_INTERFACES})
    if interface in known:
        return
    close = difflib.get_close_matches(interface.lower(), known, n=1)
    advice = f"did you mean {close[0]}?" if close else f"choose from {', '.join(known)}"
    raise BusError(f"python-can has no interface {interface!r}: {advice}")
