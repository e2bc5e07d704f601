"""Defines the one shape that every reader gives a frame."""

from collections.abc import Iterable, Iterator
from enum import IntFlag
from itertools import islice
from typing import NamedTuple

import can

MAX_STANDARD_ID = 0x7FF
MAX_EXTENDED_ID = 0x1FFFFFFF
MAX_CLASSIC_BYTES = 8
MAX_FD_BYTES = 64
SOCKETCAN_ERROR_FLAG = 0x20000000
BATCH_FRAMES = 2000


class FrameKind(IntFlag):
    """How a frame differs from a classic data frame with an 11-bit id. Only `DATA` is false."""

    DATA = 0
    EXTENDED = 1
    REMOTE = 2
    ERROR = 4
    FD = 8


class Frame(NamedTuple):
    time_s: float | None
    id: int
    data: bytes
    channel: str = ""
    kind: FrameKind = FrameKind.DATA

    @property
    def is_data(self) -> bool:
        """Whether this is a classic data frame with an 11-bit id: the only kind that the kit sends."""
        return not self.kind

    def to_message(self) -> can.Message:
        return can.Message(
            timestamp=self.time_s or 0.0,
            arbitration_id=self.id,
            data=self.data,
            channel=self.channel or None,
            is_extended_id=FrameKind.EXTENDED in self.kind,
            is_remote_frame=FrameKind.REMOTE in self.kind,
            is_error_frame=FrameKind.ERROR in self.kind,
            is_fd=FrameKind.FD in self.kind,
        )


# Readers hand over lists of frames, so that the layers above them cost nothing per frame.
Batches = Iterator[list[Frame]]

_KINDS = [FrameKind(bits) for bits in range(16)]  # Combining enum flags is slow; indexing is not.


def kind_of(extended: bool = False, remote: bool = False, error: bool = False, fd: bool = False) -> FrameKind:
    return FrameKind.ERROR if error else _KINDS[extended | remote << 1 | fd << 3]


def kind_of_message(message: can.Message) -> FrameKind:
    return kind_of(message.is_extended_id, message.is_remote_frame, message.is_error_frame, message.is_fd)


def checked_frame(time_s: float | None, frame_id: int, data: bytes, channel: str, kind: FrameKind) -> Frame:
    """Build a frame, or raise ValueError if no CAN bus could have carried it."""
    if frame_id < 0 or frame_id > MAX_STANDARD_ID:
        may_be_long = kind & (FrameKind.EXTENDED | FrameKind.ERROR)
        if not (may_be_long and 0 <= frame_id <= MAX_EXTENDED_ID):
            raise ValueError(f"the id 0x{frame_id:X} does not fit in {29 if may_be_long else 11} bits")
    if len(data) > MAX_CLASSIC_BYTES and (FrameKind.FD not in kind or len(data) > MAX_FD_BYTES):
        raise ValueError(f"{len(data)} data bytes are too many for this kind of frame")
    return Frame(time_s, frame_id, data, channel, kind)


def error_frame(time_s: float | None, channel: str, error_class: int = 0) -> Frame:
    """An error frame has no data here: what loggers put there is diagnostic, and differs among them."""
    return Frame(time_s, error_class & MAX_EXTENDED_ID, b"", channel, FrameKind.ERROR)


def in_batches(frames: Iterable[Frame]) -> Batches:
    remaining = iter(frames)
    while batch := list(islice(remaining, BATCH_FRAMES)):
        yield batch
