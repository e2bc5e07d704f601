"""Reads and writes the output of can-utils' `candump`: the log form (-L, -l) and the screen forms."""

import re
from datetime import datetime, timezone
from itertools import pairwise

import can

from ..frames import (
    MAX_CLASSIC_BYTES,
    SOCKETCAN_ERROR_FLAG,
    Frame,
    FrameKind,
    checked_frame,
    error_frame,
    kind_of,
    kind_of_message,
)
from ..problems import Problems
from .lines import COMMENT_MARKS, Block, LineReader, Text
from .numbers import hex_bytes
from .terminal import without_colours

_HEX = "[0-9A-Fa-f]"
_SECONDS = r"\d{1,12}\.\d{1,12}"
_ID = f"{_HEX}{{3}}|{_HEX}{{8}}"

LOG_START = re.compile(r"\([\d.]+\)\s+\S+\s+\w+#")
_LOG_LINE = re.compile(
    rf"\((?P<time>{_SECONDS})\)\s+(?P<channel>\S+)\s+(?P<id>{_ID})#"
    rf"(?:(?P<remote>[Rr]\d?)|(?P<fd>#{_HEX})?(?P<data>[0-9A-Fa-f.]*))(?:_{_HEX})?(?P<direction>\s+[RTrt])?",
    re.ASCII,
)
_COMMON_LOG_LINES = re.compile(
    rf"^\(({_SECONDS})\) +(\S+) ([0-7]{_HEX}{{2}}|[01]{_HEX}{{7}})#({_HEX}{{0,16}})(?: [RT])?\n",
    re.ASCII | re.MULTILINE,
)
_SCREEN_LINE = re.compile(
    rf"(?:\((?:(?P<seconds>{_SECONDS})|(?P<date>[\d-]{{10}} [\d:]{{8}})(?P<fraction>\.\d{{1,9}}))\)\s+)?"
    r"(?P<channel>[^\s(]\S*)\s+(?:[RT]X\s+[-B]\s+[-E]\s+)?"
    rf"(?P<id>{_ID})\s+(?:\[(?P<length>\d\d?)\]|\{{(?P<dlc>{_HEX})\}})(?P<rest>.*)",
    re.ASCII,
)
_DROP_COUNT = re.compile(r"DROPCOUNT: dropped (\d{1,10}) CAN frames? on '(.*)' socket")
_NOTICES = ("Enabling Logfile", "Disabled standard output", "Warning: console output")

_CLOCK_SAMPLE_LINES = 400
_EPOCH_DIGITS = 10


def format_candump(time_s: float, channel: str, frame: can.Message | Frame) -> str:
    """One line as `candump -L` writes it, without the newline."""
    if isinstance(frame, Frame):
        frame_id, kind = frame.id, frame.kind
    else:
        frame_id, kind = frame.arbitration_id, kind_of_message(frame)
    if FrameKind.ERROR in kind:
        frame_id |= SOCKETCAN_ERROR_FLAG
    digits = 8 if kind & (FrameKind.EXTENDED | FrameKind.ERROR) else 3
    payload = "R" if FrameKind.REMOTE in kind else "#0" * (FrameKind.FD in kind) + frame.data.hex().upper()
    return f"({time_s:017.6f}) {channel} {frame_id:0{digits}X}#{payload}"


def screen_match(line: str) -> re.Match[str] | None:
    return _SCREEN_LINE.fullmatch(without_colours(line))


def is_remark(line: str) -> bool:
    """Whether a line is a comment, or one of candump's own that holds no frame."""
    return line.startswith((*COMMENT_MARKS, *_NOTICES, "DROPCOUNT:"))


class _CandumpReader(LineReader[Frame]):
    def _skip(self, line: str, expected: str) -> None:
        if dropped := _DROP_COUNT.match(line):
            cause = f"candump dropped {dropped[1]} frame(s) on {dropped[2]}"
            self.problems.warn_dropped(cause, self.line_number)
        elif not is_remark(line) or line.startswith("DROPCOUNT:"):
            raise ValueError(f"expected a frame like {expected}")

    def _frame(self, time_s: float | None, line: re.Match[str], data: bytes, remote: bool, fd: bool) -> Frame:
        frame_id = int(line["id"], 16)
        if frame_id & SOCKETCAN_ERROR_FLAG:
            return error_frame(time_s, line["channel"], frame_id)
        kind = kind_of(extended=len(line["id"]) > 3, remote=remote, fd=fd)
        return checked_frame(time_s, frame_id, data, line["channel"], kind)


class LogReader(_CandumpReader):
    format = "candump log"

    def parse_block(self, block: Block) -> list[Frame]:
        """Nearly every block holds only classic data frames, and one search reads them all."""
        rows = _COMMON_LOG_LINES.findall(block.text)
        if len(rows) != block.text.count("\n"):
            return super().parse_block(block)
        new, from_hex, standard, extended = tuple.__new__, bytes.fromhex, FrameKind.DATA, FrameKind.EXTENDED
        try:
            frames = [
                new(
                    Frame, (float(time), int(id_, 16), from_hex(data), bus, extended if id_[3:] else standard)
                )
                for time, bus, id_, data in rows
            ]
        except ValueError:
            return super().parse_block(block)  # It finds the line and the cause.
        self.outside_frames = False
        return frames

    def parse(self, line: str) -> Frame | None:
        match = _LOG_LINE.fullmatch(line)
        if match is None:
            self._skip(line, "(1545002526.582092) can0 065#BAFF00001601F000")
            return None
        digits = (match["data"] or "").replace(".", "")
        if len(digits) % 2:
            raise ValueError("the data ends in half a byte")
        data = bytes.fromhex(digits)
        return self._frame(float(match["time"]), match, data, bool(match["remote"]), bool(match["fd"]))

    def is_whole(self, line: str, item: Frame | None) -> bool:
        # This form states no length, so a short frame cannot be told from a cut one.
        match = _LOG_LINE.fullmatch(line)
        if match is None or item is None:
            return True
        full = len(item.data) == MAX_CLASSIC_BYTES and not match["fd"]
        return full or bool(match["remote"] or match["direction"])


class ScreenReader(_CandumpReader):
    format = "candump screen"
    indents_lines = True

    def __init__(self, first: re.Match[str], text: Text, problems: Problems) -> None:
        super().__init__(problems)
        self.has_timestamps = bool(first["seconds"] or first["date"])
        self._time_s = 0.0
        self._after_error_frame = False
        self._deltas = False
        if first["seconds"] and first["seconds"].index(".") < _EPOCH_DIGITS:
            matches = (screen_match(line) for _, line in text.peek(_CLOCK_SAMPLE_LINES))
            self._deltas = _are_deltas([float(m["seconds"]) for m in matches if m and m["seconds"]])

    def parse(self, line: str) -> Frame | None:
        match = screen_match(line)
        if match is None:
            explains_error = self._after_error_frame and re.fullmatch(r"[a-z-]+(\{.*\})?", line)  # From -e.
            if not explains_error:
                self._skip(line, "can0  065   [8]  BA FF 00 00 16 01 F0 00")
            return None
        cells = match["rest"].split()
        remote = cells[:2] == ["remote", "request"]
        length = MAX_CLASSIC_BYTES if match["dlc"] else int(match["length"])
        data = b"" if remote else hex_bytes(cells, length)
        if not remote and len(cells) > length and not cells[length].startswith(("'", "ERRORFRAME")):
            raise ValueError(f"expected {length} data bytes, and there are more")
        fd = len(match["length"] or "") == 2  # Only CAN FD lengths are padded to two digits.
        frame = self._frame(self._read_time(match), match, data, remote, fd)
        self._after_error_frame = frame.kind is FrameKind.ERROR
        return frame

    def is_whole(self, line: str, item: Frame | None) -> bool:
        return item is not None  # The stated length has been checked.

    def _read_time(self, match: re.Match[str]) -> float | None:
        if bool(match["seconds"] or match["date"]) != self.has_timestamps:
            raise ValueError("lines with and without a timestamp are mixed")
        if match["date"]:
            # The line names no time zone. Taking it as UTC gives the same result on every machine.
            whole_s = datetime.fromisoformat(match["date"]).replace(tzinfo=timezone.utc).timestamp()
            return round(whole_s + float(match["fraction"]), 6)
        if not match["seconds"]:
            return None
        stamp_s = float(match["seconds"])
        if not self._deltas and stamp_s < self._time_s / 2:
            cause = "time jumps back: runs were joined, or this is -td output that starts like -tz"
            self.problems.warn(cause, self.line_number)
        self._time_s = round(self._time_s + stamp_s, 9) if self._deltas else stamp_s
        return self._time_s


def _are_deltas(stamps_s: list[float]) -> bool:
    """-td and -tz print alike. But a clock rises, and gaps fall about as often as they rise, or repeat."""
    rises = sum(later > earlier for earlier, later in pairwise(stamps_s))
    falls = sum(later < earlier for earlier, later in pairwise(stamps_s))
    repeats = len(stamps_s) > 3 and len(set(stamps_s[1:])) == 1
    return repeats or (falls > 0 and 4 * falls >= rises)
