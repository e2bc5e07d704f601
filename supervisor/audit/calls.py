"""Packs the calls into the core and the frames out of it, a batch at a time. AUD-1.

A call is `(channel, time_us, payload)`. A frame has the channel `("rx" | "tx", id, flags, length)` and its
data as payload. Like bytes of a channel are stored side by side, which is what makes them compress.
"""

import base64
import json
import math
import struct
import zlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate
from operator import sub
from typing import Any

import can

Channel = tuple[Any, ...]
Call = tuple[Channel, int, Any]

TICK: Channel = ("tick",)
EXTENDED, ERROR, REMOTE, FD = 1, 2, 4, 8
NOT_A_TIME_US = -(2**61)
MAX_UNPACKED_BYTES = 64_000_000
_MAX_TIME_US = 2**60
_FRAMES = ("rx", "tx")


def microseconds(now: float) -> int:
    try:
        time_us = round(now * 1e6)
    except (ValueError, OverflowError, TypeError):
        return NOT_A_TIME_US
    return time_us if -_MAX_TIME_US < time_us < _MAX_TIME_US else NOT_A_TIME_US


def seconds(time_us: int) -> float:
    return math.nan if time_us == NOT_A_TIME_US else time_us / 1e6


def flags_of(frame: can.Message) -> int:
    kinds = (frame.is_extended_id, frame.is_error_frame, frame.is_remote_frame, frame.is_fd)
    return sum(flag for flag, is_set in zip((EXTENDED, ERROR, REMOTE, FD), kinds, strict=True) if is_set)


def to_message(frame_id: int, flags: int, data: bytes) -> can.Message:
    return can.Message(
        arbitration_id=frame_id,
        data=data,
        is_extended_id=bool(flags & EXTENDED),
        is_error_frame=bool(flags & ERROR),
        is_remote_frame=bool(flags & REMOTE),
        is_fd=bool(flags & FD),
    )


def pack(calls: Sequence[Call]) -> str:
    payloads: dict[Channel, list[Any]] = defaultdict(list)
    for channel, _, payload in calls:
        payloads[channel].append(payload)
    channels, times_us, _ = zip(*calls, strict=True)
    numbers = {channel: number for number, channel in enumerate(payloads)}
    arguments = [each for channel, each in payloads.items() if channel[0] not in (*_FRAMES, "tick")]
    index = {"calls": len(calls), "channels": list(payloads), "arguments": arguments}
    steps_us = map(sub, times_us, (0, *times_us))
    sections = [
        json.dumps(index, separators=(",", ":"), allow_nan=False).encode() + b"\n",
        _by_column(struct.pack(f"<{len(calls)}H", *map(numbers.__getitem__, channels)), 2),
        _by_column(struct.pack(f"<{len(calls)}q", *steps_us), 8),
        b"".join(_by_column(b"".join(each), key[3]) for key, each in payloads.items() if key[0] in _FRAMES),
    ]
    # A block for each section gives each its own Huffman table.
    packer = zlib.compressobj()
    blocks = [packer.compress(section) + packer.flush(zlib.Z_BLOCK) for section in sections]
    return base64.b64encode(b"".join(blocks) + packer.flush()).decode()


def unpack(text: str) -> list[Call]:
    """Raises ValueError, LookupError or TypeError for anything that `pack` did not make."""
    unpacker = zlib.decompressobj()
    try:
        index_text, _, rest = unpacker.decompress(base64.b64decode(text), MAX_UNPACKED_BYTES).partition(b"\n")
    except zlib.error as error:
        raise ValueError(str(error)) from error
    index = json.loads(index_text)
    count, channels = index["calls"], [tuple(channel) for channel in index["channels"]]
    if not unpacker.eof or not 0 < count <= min(len(rest) // 10, 0xFFFF):
        raise ValueError("the batch of calls is cut, or too large")
    numbers = struct.unpack(f"<{count}H", _by_row(rest[: 2 * count], 2))
    times_us = accumulate(struct.unpack(f"<{count}q", _by_row(rest[2 * count : 10 * count], 8)))
    arguments, offset = list(index["arguments"]), 10 * count
    payloads: list[Iterator[Any]] = []
    for number, channel in enumerate(channels):
        rows = numbers.count(number)
        if channel[0] in _FRAMES:
            width = channel[3]
            columns, offset = rest[offset : offset + rows * width], offset + rows * width
            each: list[Any] = [columns[row::rows] for row in range(rows)]
        else:
            each = [None] * rows if channel == TICK else arguments.pop(0)
        if len(each) != rows:
            raise ValueError("the batch of calls lacks arguments")
        payloads.append(iter(each))
    return [(channels[n], time_us, next(payloads[n])) for n, time_us in zip(numbers, times_us, strict=True)]


def _by_column(rows: bytes, width: int) -> bytes:
    return b"".join([rows[column::width] for column in range(width)])


def _by_row(columns: bytes, width: int) -> bytes:
    rows, count = bytearray(len(columns)), len(columns) // width
    for column in range(width):
        rows[column::width] = columns[column * count : (column + 1) * count]
    return bytes(rows)
