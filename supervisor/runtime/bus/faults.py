"""Describes each way in which a bus fails, with its remedy. RUN-4."""

import errno
import re
from dataclasses import replace

import can

from ...policy import Reason

# From linux/can/error.h: the class is in the id, and the controller's state in the second byte.
_TX_TIMEOUT, _CONTROLLER, _BUS_OFF = 0x01, 0x04, 0x40
_OVERFLOW, _PASSIVE = 0x01 | 0x02, 0x10 | 0x20

_WIRING = "check the cable, the termination and the bitrate"
_PURGE = "restart the interface before reconnecting it, or its queued frames will burst out"
_LOAD = "lighten the machine's load, or give the supervisor its own process and a higher priority"

BUS_OFF = f"the CAN controller is bus-off; {_WIRING}, then restart the interface"
NOISY = f"the bus keeps giving errors or unreadable frames; {_WIRING}"
QUEUE_FULL = f"the transmit queue is full, so frames are not leaving; check the kit's power, and {_PURGE}"
SILENT = f"the bus fell silent, so frames sent may not have arrived; check the cable, and {_PURGE}"
REOPENING = "the adapter is being opened again; plug it in"


def with_silence_advice(blocker: Reason, advice: str | None) -> Reason:
    """On a bus with no wires, a kit that is not found is no matter of power or bitrate."""
    return replace(blocker, remedy=advice) if advice and blocker.code == "no_kit" else blocker


def backlog(lag_s: float) -> str:
    return f"frames waited up to {lag_s * 1000:.0f} ms to be read, and are not fresh; {_LOAD}"


def blocked_send(took_s: float) -> str:
    return f"sending one frame took {took_s * 1000:.0f} ms; check the adapter, or {_LOAD}"


def describe_error(doing: str, error: Exception) -> str:
    code = getattr(error, "error_code", None) or getattr(error, "errno", None)
    text = "; ".join(str(each) or type(each).__name__ for each in (error, error.__cause__) if each)
    is_full = isinstance(error, TimeoutError) or re.search("buffer full|write timeout", text, re.IGNORECASE)
    if code == errno.ENOBUFS or (is_full and doing == "sending"):
        return QUEUE_FULL
    if code == errno.ENETDOWN:
        return "the interface is down; bring it up with `ip link set CHANNEL up`"
    return f"{doing} failed ({text}); see that the adapter is plugged in and the bus is open"


def describe_socketcan_error(frame: can.Message) -> str | None:
    """None for the errors that a sound bus has now and then, and mends by sending again."""
    state = frame.data[1] if frame.arbitration_id & _CONTROLLER and len(frame.data) > 1 else 0
    if frame.arbitration_id & _BUS_OFF:
        return BUS_OFF
    if frame.arbitration_id & _TX_TIMEOUT:
        return QUEUE_FULL
    if state & _PASSIVE:
        return f"the CAN controller is error-passive; {_WIRING}"
    if state & _OVERFLOW:
        return f"the CAN controller overflowed and lost frames; {_LOAD}"
    return None
