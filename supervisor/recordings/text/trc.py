"""Reads PEAK's TRC text format, versions 1.0 to 3.0. Times count from the start of the trace."""

import re

from can.util import dlc2len

from ..frames import MAX_CLASSIC_BYTES, Frame, checked_frame, error_frame, kind_of
from ..problems import Problems, quoted
from .lines import COMMENT_MARKS, LineReader
from .numbers import hex_bytes, whole

START = re.compile(r";\$FILEVERSION|\d+\)\s+\d")

# Version 2's own letters: Number, Offset, Type, Bus, Id, direction, Reserved, length, Length code, Data.
# Version 3 adds V, S, A, r and s, which only CAN XL frames fill in.
_COLUMNS_BY_VERSION = {
    "1.0": "NOILD",
    "1.1": "NOTILD",
    "1.2": "NOBTILD",
    "1.3": "NOBTIRLD",
    "2.0": "NOTIdlD",
    "2.1": "NOTBIdRLD",
    "3.0": "NOTBIdRVSArsLD",
}
_CLASSIC_TYPES = {"Rx", "Tx", "DT", "RR"}
_FD_TYPES = {"FD", "FB", "FE", "BI"}
_ERROR_TYPES = {"Error", "ER"}
_STATUS_TYPES = {"Warng", "ST"}
_EVENT_TYPES = {"EC", "EV"}
_STATUS_ID = "FFFFFFFF"
_STATUS_OVERRUN = 0x02 | 0x40  # Of the controller, and of the receive queue.
_STATUS_BUS_OFF = 0x10
_OFFSET_MS = re.compile(r"\d{1,15}([.,]\d{1,9})?", re.ASCII)


class TrcReader(LineReader[Frame]):
    format = "PEAK TRC"
    indents_lines = True

    def __init__(self, problems: Problems) -> None:
        super().__init__(problems)
        self._columns = _COLUMNS_BY_VERSION["1.0"]  # The only version that does not state itself.

    def parse(self, line: str) -> Frame | None:
        if line.startswith(COMMENT_MARKS):
            self._read_header(line)
            return None
        cells = line.split()
        try:
            return self._read_row(dict(zip(self._columns, cells, strict=False)), cells)
        except KeyError:
            raise ValueError("the line ends before its frame does") from None

    def is_whole(self, line: str, item: Frame | None) -> bool:
        return item is not None  # The stated length has been checked.

    def _read_header(self, line: str) -> None:
        key, _, value = line.replace(" ", "").partition("=")
        if key == ";$FILEVERSION":
            if value not in _COLUMNS_BY_VERSION:
                raise ValueError("only TRC versions 1.0 to 3.0 are supported; convert it with PEAK-Converter")
            self._columns = _COLUMNS_BY_VERSION[value]
        elif key == ";$COLUMNS":
            self._columns = value.replace(",", "")
            if not re.fullmatch(r"(?=.*O)(?=.*T)(?=.*I)(?=.*[lL])[NOTBIdRVSArslL]+D", self._columns):
                raise ValueError("expected the columns O, T, I, and l or L, with D last")

    def _read_row(self, row: dict[str, str], cells: list[str]) -> Frame | None:
        if not _OFFSET_MS.fullmatch(row["O"]):
            raise ValueError(f"the time {quoted(row['O'])} is not a number of milliseconds")
        time_s = round(float(row["O"].replace(",", ".")) / 1000, 9)
        row_type = row["T"] if "T" in self._columns else "Rx"
        if row_type in _EVENT_TYPES:
            return None
        if row_type == "XL":
            self.problems.warn("CAN XL frames were left out", self.line_number)
            return None
        channel = row["B"] if "B" in self._columns else "1"
        if row_type in _ERROR_TYPES or "ERROR" in cells:
            return error_frame(time_s, channel)
        if row_type in _STATUS_TYPES or row["I"] == _STATUS_ID:
            return self._read_status(time_s, channel, cells)
        fd = row_type in _FD_TYPES
        if not fd and row_type not in _CLASSIC_TYPES:
            raise ValueError(f"{quoted(row_type)} is not a known type of line")
        if "l" in self._columns:
            length = whole(row["l"], "the length")
        else:
            code = whole(row["L"], "the length")
            length = dlc2len(code) if fd else min(code, MAX_CLASSIC_BYTES)
        remote = row_type == "RR" or row.get("D") == "RTR"
        data = b"" if remote else hex_bytes(cells[len(self._columns) - 1 :], length)
        kind = kind_of(extended=len(row["I"]) > 4, remote=remote, fd=fd)
        return checked_frame(time_s, whole(row["I"], "the id", 16), data, channel, kind)

    def _read_status(self, time_s: float, channel: str, cells: list[str]) -> Frame | None:
        """The adapter's state: four bytes, most significant first, which version 1 follows with names."""
        status_bytes = [cell for cell in cells if re.fullmatch("[0-9A-Fa-f]{2}", cell)]
        status = hex_bytes(status_bytes[-4:], 4)[-1]
        if status & _STATUS_OVERRUN:
            self.problems.warn_dropped("the adapter overran and dropped frames", self.line_number)
        return error_frame(time_s, channel) if status & _STATUS_BUS_OFF else None
