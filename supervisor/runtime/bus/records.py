"""Packs a CAN frame and its time into a record of fixed size, for another process on this machine."""

import struct
import time
from typing import Any

import can

_FLAGS = (
    "is_extended_id",
    "is_remote_frame",
    "is_error_frame",
    "is_fd",
    "bitrate_switch",
    "error_state_indicator",
)
# Monotonic time, id, flags, DLC and data. A pipe or Unix socket never splits a write this small.
_RECORD = struct.Struct("=dIBB65p")
RECORD_BYTES = _RECORD.size


def pack_record(frame: can.Message, age_s: float = 0.0) -> bytes:
    if len(frame.data) > 64 or not 0 <= frame.dlc <= 64 or not 0 <= frame.arbitration_id < 1 << 32:
        raise can.CanOperationError(f"not a CAN frame: {frame!r}")
    flags = sum(1 << bit for bit, name in enumerate(_FLAGS) if getattr(frame, name))
    return _RECORD.pack(time.monotonic() - age_s, frame.arbitration_id, flags, frame.dlc, bytes(frame.data))


def unpack_record(record: bytes, channel: str) -> tuple[can.Message, float]:
    """The frame, stamped with the time at which it was sent, and its age."""
    sent_at, identifier, flags, dlc, data = _RECORD.unpack(record)
    age_s = time.monotonic() - sent_at
    named: dict[str, Any] = {name: bool(flags >> bit & 1) for bit, name in enumerate(_FLAGS)}
    return can.Message(time.time() - age_s, identifier, channel=channel, dlc=dlc, data=data, **named), age_s
