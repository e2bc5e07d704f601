"""The CSV files of python-can and SavvyCAN, also after a spreadsheet has saved them."""

import base64
import csv
import re
from abc import abstractmethod

from .frames import MAX_CLASSIC_BYTES, SOCKETCAN_ERROR_FLAG, Frame, checked_frame, error_frame, kind_of
from .problems import Problems, quoted
from .text import COMMENT_MARKS, LineReader, number

_DELIMITERS = ",;\t|"
_FLAGS = {"1": True, "true": True, "0": False, "false": False}
# An exponent must be negative: a spreadsheet's 1.545E+09 has lost the very digits that matter.
_SECONDS = re.compile(r"-?\d{1,12}([.,]\d{1,20})?([eE]-\d\d?)?", re.ASCII)
_MICROSECONDS = re.compile(r"-?\d{1,18}", re.ASCII)
_CELL_ERROR = re.compile(r"#[A-Z/0#]+[!?]?[,;\t|]")  # A spreadsheet's #N/A, #VALUE! or ####.
_HEX_DIGITS = re.compile(r"[0-9A-Fa-f]*")


class _TableReader(LineReader):
    required_columns: frozenset[str]

    def __init__(self, header_line: int, columns: list[str], delimiter: str, problems: Problems) -> None:
        super().__init__(problems)
        self._header_line = header_line
        self._columns = columns
        self._delimiter = delimiter

    @abstractmethod
    def read_row(self, row: dict[str, str]) -> Frame: ...

    def parse(self, line: str) -> Frame | None:
        if self.line_number <= self._header_line:
            return None
        row = self._row(line)
        if not any(row.values()) or self._is_comment(line):
            return None
        try:
            return self.read_row(row)
        except KeyError as error:
            raise ValueError(f"the row has no {error.args[0]} cell") from None
        except ValueError:
            if _column_names(line, self._delimiter) == self._columns:
                return None  # The header again, where two files were joined.
            raise

    def _is_comment(self, line: str) -> bool:
        return line.startswith(COMMENT_MARKS) and line[0] != self._delimiter and not _CELL_ERROR.match(line)

    def _row(self, line: str) -> dict[str, str]:
        return dict(zip(self._columns, _cells(line, self._delimiter), strict=False))


class PythonCanReader(_TableReader):
    format = "python-can CSV"
    required_columns = frozenset(
        {"timestamp", "arbitration_id", "extended", "remote", "error", "dlc", "data"}
    )

    def read_row(self, row: dict[str, str]) -> Frame:
        if not _SECONDS.fullmatch(row["timestamp"]):
            raise ValueError(f"the time {quoted(row['timestamp'])} is not a plain number of seconds")
        time_s = float(row["timestamp"].replace(",", "."))
        channel = row.get("channel", "")
        frame_id = number(row["arbitration_id"], "the id", 16)
        if re.fullmatch(r"[1-9]\d+", row["arbitration_id"]):
            self.problems.warn("ids without 0x were read as hexadecimal", self.line_number)
        if _flag(row, "error") or frame_id & SOCKETCAN_ERROR_FLAG:
            return error_frame(time_s, channel, frame_id)
        remote = _flag(row, "remote")
        data = b"" if remote else _payload(row.get("data", ""), number(row["dlc"], "the length"))
        kind = kind_of(_flag(row, "extended"), remote, fd=len(data) > MAX_CLASSIC_BYTES)
        return checked_frame(time_s, frame_id, data, channel, kind)

    def is_whole(self, line: str, frame: Frame | None) -> bool:
        if frame is None:
            return True
        text = self._row(line).get("data")
        if text is None or not _HEX_DIGITS.fullmatch(text):
            return text is not None
        # Two thirds of a hexadecimal payload are whole base64, and half of "AA==" is a hexadecimal byte.
        return len(text) == 2 * len(frame.data) and len(frame.data) != 1


class SavvyCanReader(_TableReader):
    format = "SavvyCAN CSV"
    required_columns = frozenset({"time_stamp", "id", "extended", "len", "d1"})

    def read_row(self, row: dict[str, str]) -> Frame:
        if not _MICROSECONDS.fullmatch(row["time_stamp"]):
            raise ValueError(f"the time {quoted(row['time_stamp'])} is not a whole number of microseconds")
        time_s = int(row["time_stamp"]) / 1_000_000
        channel = row.get("bus", "")
        frame_id = number(row["id"], "the id", 16)
        if frame_id & SOCKETCAN_ERROR_FLAG:
            return error_frame(time_s, channel, frame_id)
        length = number(row["len"], "the length")
        # A CAN FD row runs on past the header's eight data columns, and only those are kept.
        cells = [row[f"d{index}"] for index in range(1, min(length, MAX_CLASSIC_BYTES) + 1)]
        if not all(0 < len(cell) <= 2 for cell in cells):
            raise ValueError(f"expected {length} data bytes in hexadecimal")
        data = bytes(number(cell, "the data byte", 16) for cell in cells)
        kind = kind_of(_flag(row, "extended"), fd=length > MAX_CLASSIC_BYTES)
        return checked_frame(time_s, frame_id, data, channel, kind)

    def is_whole(self, line: str, frame: Frame | None) -> bool:
        if frame is None or line.endswith(self._delimiter):
            return True
        return bool(frame.data) and len(self._row(line)[f"d{len(frame.data)}"]) == 2


def table_reader(line_number: int, line: str, problems: Problems) -> LineReader | None:
    """The reader for the table that has this line as its header, if any."""
    for delimiter in _DELIMITERS:
        try:
            columns = _column_names(line, delimiter)
        except ValueError:
            continue
        for reader in (PythonCanReader, SavvyCanReader):
            if reader.required_columns.issubset(columns):
                return reader(line_number, columns, delimiter, problems)
    return None


def _cells(line: str, delimiter: str) -> list[str]:
    if '"' not in line:
        return [cell.strip() for cell in line.split(delimiter)]
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
    except csv.Error as error:
        raise ValueError(f"the row is not valid CSV ({error})") from None


def _column_names(line: str, delimiter: str) -> list[str]:
    return [cell.lower().replace(" ", "_") for cell in _cells(line, delimiter)]


def _flag(row: dict[str, str], column: str) -> bool:
    flag = _FLAGS.get(row[column].lower())
    if flag is None:
        raise ValueError(f"{column} is {quoted(row[column])}, not 0, 1, true or false")
    return flag


def _payload(text: str, length: int) -> bytes:
    """python-can writes base64 and people's scripts write hexadecimal. Only one can fit the stated length."""
    digits = text.replace(" ", "")
    if len(digits) == 2 * length and _HEX_DIGITS.fullmatch(digits):
        return bytes.fromhex(digits)
    try:
        data = base64.b64decode(text, validate=True)
    except ValueError:
        data = None
    if data is None or len(data) != length:
        raise ValueError(f"the data is not {length} bytes in base64 or hexadecimal")
    return data
