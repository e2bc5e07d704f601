"""Writes a log's frames, in both directions, as a candump log."""

from typing import TextIO

from ...audit.calls import to_message
from ...audit.contents import visit_log
from ...audit.reader import LogReader
from ...recordings import format_candump
from .time_range import WHOLE_LOG, RangeVisitor

CHANNEL = "can0"


def write_frames(reader: LogReader, file: TextIO, span_s: tuple[float, float] = WHOLE_LOG) -> int:
    """Returns how many frames it wrote."""
    visitor = _FrameWriter(file, span_s)
    visit_log(reader, visitor)
    return visitor.count


class _FrameWriter(RangeVisitor):
    def __init__(self, file: TextIO, span_s: tuple[float, float]) -> None:
        super().__init__(span_s)
        self._file = file

    def received(self, at_s: float, frame_id: int, flags: int, data: bytes) -> None:
        if self.covers(at_s):
            self.count += 1
            line = format_candump(self.unix_us(at_s) / 1e6, CHANNEL, to_message(frame_id, flags, data))
            self._file.write(line + "\n")

    def sent(self, at_s: float, frame_id: int, data: bytes) -> None:
        self.received(at_s, frame_id, 0, data)
