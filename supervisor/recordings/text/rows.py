"""Reads the formats that `row_formats` lists."""

import base64
import re
from collections.abc import Iterable
from contextlib import suppress

from ..channels import MODULE_IDS
from ..frames import (
    MAX_CLASSIC_BYTES,
    MAX_STANDARD_ID,
    SOCKETCAN_ERROR_FLAG,
    Frame,
    checked_frame,
    error_frame,
    kind_of,
)
from ..problems import Problems, quoted
from .lines import COMMENT_MARKS, LineReader, Text
from .numbers import data_bytes, flag, whole
from .row_formats import LINE_FORMATS, TABLE_FORMATS, LineFormat, TableFormat
from .tables import Header, Row, TableReader, headers_in

_FLAGS = ("extended", "remote", "error", "fd")
_HEX_DIGITS = re.compile(r"[0-9A-Fa-f]*")
_PLAIN_ID = re.compile(r"[1-9]\d*([.,]0+)?|0", re.ASCII)
_DAY_S = 86_400
_DECIMAL_ID_DIGITS = 9  # CanKing's. No hexadecimal id is as long.


def row_reader(line_number: int, line: str, text: Text, problems: Problems) -> LineReader[Frame] | None:
    """The reader of the format that has this line as a frame or as its header, if any."""
    for line_format in LINE_FORMATS:
        if line_format.frame.fullmatch(line):
            return PatternReader(line_format, problems)
    for header in headers_in(line_number, line):
        words = [re.sub(r"[(\[](s|hex)[)\]]|[\W_]", "", name.lower()) for name in header.names]
        for table in TABLE_FORMATS:
            wordings = {**table.required, **table.optional}
            cells = {word: cell for cell, choices in wordings.items() for word in choices.split("|")}
            columns = [cells.get(word, "") for word in words]
            if table.required.keys() <= set(columns):
                return FrameTableReader(table, header, columns, text, problems)
    return None


class FrameTableReader(TableReader[Frame]):
    def __init__(
        self, table: TableFormat, header: Header, columns: list[str], text: Text, problems: Problems
    ) -> None:
        super().__init__(header, columns, text, problems)
        self.format, self._unit_s = table.name, table.time_unit_s
        self._flags = [name for name in _FLAGS if name in columns]
        self._id_base = self._guess_id_base() if table.ids_may_be_decimal else 16
        # `decode` leaves the time empty if its own input had none.
        self.has_timestamps = "kind" not in columns or any(row.get("time") for row in self.first_rows())

    def read_row(self, row: Row) -> Frame:
        time_s = self._time_s(row) if self.has_timestamps or row["time"] else None
        flags = {name for name in self._flags if flag(row[name], name)}
        if "kind" in self.columns:
            flags = set(row["kind"].lower().split()) - {"data"}
            if not row["kind"] or not flags.issubset(_FLAGS):
                raise ValueError(f"{quoted(row['kind'])} is not a kind of frame")
        frame_id, channel = whole(row["id"], "the id", self._id_base), row.get("channel", "")
        if "error" in flags or frame_id & SOCKETCAN_ERROR_FLAG:
            return error_frame(time_s, channel, frame_id)
        length = whole(row["length"], "the length") if "length" in self.columns else None
        data = b"" if "remote" in flags else self._data(row, length)
        extended = "extended" in flags or ("extended" not in self.columns and frame_id > MAX_STANDARD_ID)
        fd = "fd" in flags or ("remote" not in flags and (length or 0) > MAX_CLASSIC_BYTES)
        return checked_frame(time_s, frame_id, data, channel, kind_of(extended, "remote" in flags, fd=fd))

    def is_whole(self, line: str, item: Frame | None) -> bool:
        if item is None:
            return True
        row = self.row_of(line)
        if "data" not in self.columns:
            last = row.get(f"byte{len(item.data)}", "")
            return line.endswith(self.header.delimiter) or len(last) == 2
        text = row.get("data")
        if text is None or "length" not in self.columns:
            return text is not None and (self.columns[-1] in row or len(item.data) == MAX_CLASSIC_BYTES)
        # Two thirds of a hexadecimal payload are whole base64, and half of "AA==" is a hexadecimal byte.
        return not _HEX_DIGITS.fullmatch(text) or (len(text) == 2 * len(item.data) and len(item.data) != 1)

    def _time_s(self, row: Row) -> float:
        time_s = self.seconds(row, "time", self._unit_s)
        if self._unit_s < 1 and (ticks := time_s / self._unit_s) != ticks.to_integral_value():
            raise ValueError(f"the time {quoted(row['time'])} is not a whole number of microseconds")
        return float(time_s)

    def _data(self, row: Row, length: int | None) -> bytes:
        if "data" in self.columns:
            return _payload(row.get("data", ""), length)
        # A CAN FD row runs on past the header's eight data columns, and only those are kept.
        count = min(length or 0, MAX_CLASSIC_BYTES)
        return data_bytes([row.get(f"byte{index + 1}", "") for index in range(count)], count, 16)

    def _guess_id_base(self) -> int:
        """The tools write hexadecimal, and people's scripts often decimal. Never a guess in silence."""
        rows = []
        for row in self.first_rows():
            with suppress(KeyError, ValueError):
                whole(row["id"], "the id", 16)
                if not _PLAIN_ID.fullmatch(row["id"]):
                    return 16
                rows.append(row)
        base = 10 if _fit(rows, 10) > _fit(rows, 16) else 16
        if rows:
            taken, other = ("decimal", "hexadecimal") if base == 10 else ("hexadecimal", "decimal")
            remedy = f"if they are {other}, write them as 0x065"
            self.problems.warn(f"ids without 0x were read as {taken}; {remedy}", self.header.line_number + 1)
        return base


def _fit(rows: Iterable[Row], base: int) -> tuple[bool, bool]:
    """Whether, in this base, every id is possible, and whether some are a by-wire module's."""
    possible, by_wire = True, False
    for row in rows:
        with suppress(KeyError, ValueError):
            frame_id = whole(row["id"], "the id", base)
            by_wire |= frame_id in MODULE_IDS and whole(row["length"], "the length") == MAX_CLASSIC_BYTES
            possible &= frame_id <= MAX_STANDARD_ID or flag(row["extended"], "extended")
    return possible, by_wire


def _payload(text: str, length: int | None) -> bytes:
    """python-can writes base64, and the others hexadecimal. Only one can fit the stated length."""
    digits = re.sub(r"\b0[xX]|[ :.-]", "", text)
    if len(digits) % 2 == 0 and length in (None, len(digits) // 2) and _HEX_DIGITS.fullmatch(digits):
        return bytes.fromhex(digits)
    with suppress(ValueError):
        if len(data := base64.b64decode(text, validate=True)) == length:
            return data
    if length is None:
        raise ValueError("the data is not in hexadecimal")
    raise ValueError(f"the data is not {length} bytes in base64 or hexadecimal")


class PatternReader(LineReader[Frame]):
    def __init__(self, line_format: LineFormat, problems: Problems) -> None:
        super().__init__(problems)
        self.format, self._format = line_format.name, line_format
        self._base = 16
        self._relative = False
        self._time_s = self._midnight_s = 0.0
        self._channel = self._channel_before = ""

    def parse(self, line: str) -> Frame | None:
        if match := self._format.frame.fullmatch(line):
            return self._frame(match.groupdict())
        if header := self._format.header.fullmatch(line):
            self._base = {"hex": 16, "decimal": 10}.get(header.lastgroup or "", self._base)
            self._relative = {"absolute": False, "relative": True}.get(header.lastgroup or "", self._relative)
        elif not line.startswith(COMMENT_MARKS):
            raise ValueError(f"expected a frame like {self._format.example}")
        return None

    def is_whole(self, line: str, item: Frame | None) -> bool:
        match = self._format.frame.fullmatch(line)
        if match is None:
            return True
        if match.end("channel") in (-1, len(line)):
            return self._channel == self._channel_before  # The name may have lost its end.
        return self._base == 16 or match.end("data") < len(line)  # A decimal 12 may be what is left of 128.

    def _frame(self, row: dict[str, str | None]) -> Frame:
        id_text, channel = row["id"] or "", row.get("channel") or ""
        if row.get("decimal") or len(id_text.removeprefix("0x")) == _DECIMAL_ID_DIGITS:
            self._base = 10
        self._channel_before, self._channel = self._channel, channel
        frame_id = whole(id_text, "the id", self._base)
        if row.get("error"):
            return error_frame(self._read_time(row["time"] or ""), channel, frame_id)
        cells, length = (row["data"] or "").split(), int(row["length"] or 0)
        data = b"" if row.get("remote") else data_bytes(cells, length, self._base)
        if len(cells) > length:
            raise ValueError(f"expected {length} data bytes, and there are more")
        kind = kind_of(bool(row.get("extended")), bool(row.get("remote")), fd=bool(row.get("fd")))
        return checked_frame(self._read_time(row["time"] or ""), frame_id, data, channel, kind)

    def _read_time(self, text: str) -> float:
        if ":" not in text:
            return float(text.replace(",", "."))
        hours, minutes, seconds, tenths_ms = map(int, text.split(":"))
        stamp_s = 3600 * hours + 60 * minutes + seconds + tenths_ms / 10_000
        if self._relative:
            stamp_s += self._time_s
        elif self._time_s - self._midnight_s - stamp_s > _DAY_S / 2:
            self._midnight_s += _DAY_S
        self._time_s = round(stamp_s if self._relative else self._midnight_s + stamp_s, 6)
        return self._time_s
