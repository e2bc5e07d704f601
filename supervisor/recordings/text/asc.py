"""Reads Vector's ASC text format. Times count from the start of the measurement."""

import re

from ..frames import MAX_CLASSIC_BYTES, Frame, checked_frame, error_frame, kind_of
from ..problems import Problems, quoted
from .lines import COMMENT_MARKS, LineReader
from .numbers import data_bytes, hex_bytes, whole

START = re.compile(
    r"date\s+\S+\s.*\d:\d|base\W+(hex|dec)|begin\s+triggerblock|\d+\.\d+\s+\d+\s+\w+\s+[RT]x\s", re.I
)
_BASE = re.compile(r"\bbase\W+(hex|dec)", re.I)
_TIMESTAMPS = re.compile(r"\btime\s?stamps?\W+(absolute|relative)", re.I)
_DATE = re.compile(r"date\s", re.I)
_TRIGGER_BLOCK = re.compile(r"(begin|end)\s+triggerblock", re.I)
_EVENT = re.compile(r"(-?\d{1,12}[.,]\d{1,9})\s+(.+)", re.ASCII)
_NUMERIC_ID = re.compile(r"[0-9A-Fa-f]+[xX]?")
_TRAILING_ID = re.compile(r"\bID = (\d+x?)")
_DIRECTIONS = ("rx", "tx")
_SEND_REQUEST = "txrq"  # Not on the bus yet: a Tx line follows if it gets there.
_FLAG_REMOTE = 0x10
_FLAG_FD = 0x1000


class AscReader(LineReader[Frame]):
    format = "Vector ASC"
    indents_lines = True

    def __init__(self, problems: Problems) -> None:
        super().__init__(problems)
        self._base = 16
        self._relative = False
        self._time_s = 0.0
        self._in_trigger_block = False

    def parse(self, line: str) -> Frame | None:
        event = _EVENT.fullmatch(line)
        if event is None:
            self._read_header(line)
            return None
        # A relative time counts from the event before, whether or not that was a frame.
        stamp_s = float(event[1].replace(",", "."))
        self._time_s = round(self._time_s + stamp_s, 9) if self._relative else stamp_s
        cells = event[2].split()
        try:
            if cells[0].upper() == "CANFD":
                return self._read_fd_line(cells[1:])
            return self._read_classic_line(cells) if cells[0].isdigit() else None
        except IndexError:
            raise ValueError("the line ends before its frame does") from None

    def is_whole(self, line: str, item: Frame | None) -> bool:
        if item is None:
            return _TRIGGER_BLOCK.fullmatch(line) is not None
        if "CANFD" in line.upper():
            return False  # Its flags come late, and may be cut.
        return self._base == 16 or "Length" in line  # A decimal 12 may be what is left of 128.

    def finish(self) -> None:
        if self._in_trigger_block:
            self.problems.warn_cut("its last trigger block has no 'End TriggerBlock'")

    def _read_header(self, line: str) -> None:
        """Only the base and the kind of times matter. Each tool words the rest in its own way."""
        if line.startswith(COMMENT_MARKS):
            return
        base, times = _BASE.search(line), _TIMESTAMPS.search(line)
        if base:
            self._base = 16 if base[1].lower() == "hex" else 10
        if base or times:
            self._relative = bool(times and times[1].lower() == "relative")
        if block := _TRIGGER_BLOCK.match(line):
            self._in_trigger_block = block[1].lower() == "begin"
        elif not (base or times or _DATE.match(line)):
            raise ValueError("expected a header line, or an event that starts with its time")
        self.outside_frames = True

    def _read_classic_line(self, cells: list[str]) -> Frame | None:
        """CHANNEL ID DIRECTION d LENGTH DATA..., or r in place of d."""
        channel, name = cells[:2]
        if name.lower() == "errorframe":
            return error_frame(self._time_s, channel)
        direction = cells[2].lower() if len(cells) > 2 else ""
        if direction not in _DIRECTIONS:
            if _NUMERIC_ID.fullmatch(name) and direction != _SEND_REQUEST:
                raise ValueError("expected Rx or Tx after the id")
            return None  # Statistics, a transport protocol's summary and the like.
        frame_id, extended = self._read_id(name, cells)
        if cells[3].lower() == "r":
            return checked_frame(self._time_s, frame_id, b"", channel, kind_of(extended, remote=True))
        if cells[3].lower() != "d":
            raise ValueError("expected d or r after the direction")
        length = min(whole(cells[4], "the length", self._base), MAX_CLASSIC_BYTES)
        data = self._read_data(cells[5:], length)
        return checked_frame(self._time_s, frame_id, data, channel, kind_of(extended))

    def _read_fd_line(self, cells: list[str]) -> Frame | None:
        """CHANNEL DIRECTION ID [NAME] BRS ESI DLC LENGTH DATA... DURATION BITS FLAGS..."""
        channel, direction, name = cells[0], cells[1], cells[2]
        if direction.lower() not in _DIRECTIONS:
            return None
        if name.lower() == "errorframe":
            return error_frame(self._time_s, channel)
        frame_id, extended = self._read_id(name, cells)
        length_at = 6 if cells[3].isdigit() else 7
        length, rest = whole(cells[length_at], "the length"), cells[length_at + 1 :]
        data = self._read_data(rest, length)
        # An FD interface logs classic frames in this form too, and only the flags tell.
        flags = whole(rest[length + 2], "the flags", 16) if len(rest) > length + 2 else _FLAG_FD
        fd = bool(flags & _FLAG_FD) or length > MAX_CLASSIC_BYTES
        kind = kind_of(extended, remote=bool(flags & _FLAG_REMOTE), fd=fd)
        return checked_frame(self._time_s, frame_id, data, channel, kind)

    def _read_id(self, text: str, cells: list[str]) -> tuple[int, bool]:
        base = self._base
        if not _NUMERIC_ID.fullmatch(text):
            trailing = _TRAILING_ID.search(" ".join(cells))
            if trailing is None:
                raise ValueError(f"the name {quoted(text)} stands for the id; export with numeric ids")
            text, base = trailing[1], 10
        return whole(text.rstrip("xX"), "the id", base), text[-1] in "xX"

    def _read_data(self, cells: list[str], length: int) -> bytes:
        return hex_bytes(cells, length) if self._base == 16 else data_bytes(cells, length, 10)
