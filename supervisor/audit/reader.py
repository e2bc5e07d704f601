"""Reads a log a line at a time, and gives out only the records that verify. AUD-2."""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from .chain import (
    FORMAT,
    FORMAT_VERSION,
    MAX_LINE_BYTES,
    SIGNED_EVENTS,
    TRAILER,
    Line,
    chain_hash,
    split_line,
)
from .errors import AuditError
from .integrity import Integrity
from .keys import is_signed_by, load_public_key
from .parts import first_part, later_parts, part_path

Record = dict[str, Any]
Progress = Callable[[int], object]
"""Told how many more bytes have been read."""

# The writer signs after every batch, and no batch comes near this.
MAX_UNSIGNED_BYTES = 32_000_000
_START = b'{"seq":'
_RUNS_ON = re.compile(rb'"(?:hash|signature)":"[0-9a-f]{64,128}"\}[^\0]')
_UTF16_MARKS = (b"\xff\xfe", b"\xfe\xff")
_RESAVED = "an editor or a transfer has saved it again"


class _BadRecordError(Exception):
    pass


class _WrongKeyError(Exception):
    pass


class LogReader:
    """Iterate once for the records; then `integrity` says how far they went, and why.

    With `key`, a record is given out only once a signature has vouched for it.
    """

    def __init__(
        self, path: Path | str, key: Path | str | None = None, progress: Progress | None = None
    ) -> None:
        self._first = first_part(Path(path))
        self._trusted_key = None if key is None else load_public_key(Path(key))
        self._progress = progress
        self.integrity = Integrity(log=str(self._first), signatures="none" if key is None else "checked")
        self._file, self._line_number = self._first, 0
        self._public_key: str | None = None
        self._trailer = b""
        self._last_event: str | None = None
        self._bytes_read = self._last_signed = self._unsigned_bytes = 0

    def __iter__(self) -> Iterator[Record]:
        integrity, waiting = self.integrity, []
        try:
            for record in self._read_files():
                waiting.append(record)
                if self._trusted_key is None or self._last_signed == record["seq"]:
                    integrity.signed_records = self._last_signed if self._trusted_key else 0
                    yield from waiting
                    waiting.clear()
        except _BadRecordError as error:
            integrity.state, integrity.problem = "altered", str(error)
            integrity.bad_record = integrity.records + 1
            integrity.bad_file, integrity.bad_line = self._file.name, max(self._line_number, 1)
        except _WrongKeyError as error:
            integrity.state, integrity.problem = "untrusted", str(error)
        except OSError as error:
            raise AuditError(f"cannot read {self._file}: {error.strerror}") from error

    @contextmanager
    def interpreting(self, record: Record) -> Iterator[None]:
        """Wrap the use of a record: a chain that anyone can compute says nothing about its content."""
        try:
            yield
        except (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError) as error:
            place = f"{self._first}: record {record['seq']}"
            raise AuditError(f"{place} is chained, but is no valid {record['event']} record") from error

    def _read_files(self) -> Iterator[Record]:
        integrity = self.integrity
        while integrity.files == 0 or self._last_event == "rotation":
            self._file, self._line_number = part_path(self._first, integrity.files + 1), 0
            if not self._file.exists() and (integrity.files or later_parts(self._first)):
                raise _BadRecordError("this file of the log is missing")
            self._last_event = None
            with self._file.open("rb") as file:
                integrity.files += 1
                yield from self._read_lines(file)
        # A file is created just before it is needed, so a crash can leave empty ones.
        later = [path for number, path in later_parts(self._first).items() if number > integrity.files]
        if (written := [path for path in later if path.stat().st_size]) and not self._has_grown():
            self._line_number += 1
            ending = "after the seal" if self._last_event == "seal" else "though this file is cut short"
            raise _BadRecordError(f"the log goes on in {written[0].name}, {ending}")
        if self._last_event == "seal":
            integrity.state = "sealed"
        else:
            integrity.problem = integrity.problem or "nothing follows"

    def _has_grown(self) -> bool:
        """A log still being written may have rotated since its end was read."""
        return self._file.is_file() and self._file.stat().st_size > self._bytes_read

    def _read_lines(self, file: BinaryIO) -> Iterator[Record]:
        self._bytes_read = 0
        while text := file.readline(MAX_LINE_BYTES):
            self._line_number += 1
            self._bytes_read += len(text)
            if self._progress:
                self._progress(len(text))
            if self._last_event in ("seal", "rotation"):
                raise _BadRecordError(f"there is data after the {self._last_event}")
            line = split_line(text)
            if self.integrity.records == 0:
                self._check_start(text, line)
            if line is None:
                self._judge_broken(text)
                self.integrity.problem = "the last line is torn"
                return
            yield self._accept(line)

    def _check_start(self, text: bytes, line: Line | None) -> None:
        if text.startswith(_UTF16_MARKS) and _START in text.replace(b"\0", b""):
            raise _BadRecordError(f"the file is in UTF-16: {_RESAVED}")
        if text.startswith(b"\xef\xbb\xbf" + _START):
            raise _BadRecordError(f"the file begins with a byte-order mark: {_RESAVED}")
        marks = (b'"event":"header"', FORMAT.encode())
        resembles = line or _START.startswith(text[: len(_START)]) or any(mark in text for mark in marks)
        if not resembles and not self._has_chained_lines():
            hint = "unpack it first" if text.startswith((b"\x1f\x8b", b"PK")) else "it has no header"
            raise AuditError(f"{self._file} is no audit log: {hint}")

    def _has_chained_lines(self) -> bool:
        if not self._file.is_file():
            return False
        with self._file.open("rb") as file:
            return TRAILER.search(file.read(MAX_LINE_BYTES)) is not None

    def _judge_broken(self, text: bytes) -> None:
        """Returns if this is what a crash leaves: the start of a line, at the end of the file."""
        if b'"}\r' in text:
            raise _BadRecordError(f"its line ends in CR or CRLF, not LF: {_RESAVED}")
        if len(text) >= MAX_LINE_BYTES:
            raise _BadRecordError("the line is longer than any record")
        if text.endswith(b"\n"):
            raise _BadRecordError("the line does not end in a hash" if text.strip() else "the line is blank")
        if _RUNS_ON.search(text):
            raise _BadRecordError("the line goes on after its hash")
        # After a power cut, some file systems give zeros for the blocks that were never written.
        start = b'%s%d,"' % (_START, self.integrity.records + 1)
        if not start.startswith(text.rstrip(b"\0")[: len(start)]):
            raise _BadRecordError("the file ends in something that is not the start of a record")

    def _accept(self, line: Line) -> Record:
        integrity, record = self.integrity, _parse(line)
        expected = integrity.records + 1
        if record["seq"] != expected:
            raise _BadRecordError(
                f"record {record['seq']} stands here: records are missing, repeated or moved"
            )
        if chain_hash(self._trailer, line.body) != line.digest:
            raise _BadRecordError("its hash does not match: it was edited, or comes from another log")
        if expected == 1:
            self._take_header(record)
        elif (record["event"] == "continuation") != (self._line_number == 1):
            raise _BadRecordError("a file begins in the wrong place")
        self._check_signature(record, line)
        self._trailer, self._last_event, integrity.records = line.trailer, record["event"], expected
        if isinstance(record.get("wall_time"), str):
            integrity.last_wall_time = record["wall_time"]
        if isinstance(record.get("lost_in_all"), int):
            integrity.records_lost = record["lost_in_all"]
        integrity.has_gap |= record["event"] == "gap"
        return record

    def _take_header(self, record: Record) -> None:
        if record["event"] != "header" or record.get("format") != FORMAT:
            raise _BadRecordError("the log does not begin with its header")
        if (found := record.get("format_version")) != FORMAT_VERSION:
            raise AuditError(
                f"{self._file} is in format {found!r}; this release reads format {FORMAT_VERSION}"
            )
        self._public_key = record.get("public_key")
        if self._trusted_key is not None and self._public_key != self._trusted_key:
            raise _WrongKeyError("it names another key" if self._public_key else "it has no signatures")
        if self._trusted_key is None and self._public_key is not None:
            self.integrity.signatures = "unchecked"

    def _check_signature(self, record: Record, line: Line) -> None:
        if self._public_key is None or record["event"] not in SIGNED_EVENTS:
            if line.signature is not None:
                raise _BadRecordError("it has a signature where none belongs")
            self._unsigned_bytes += len(line.body) if self._public_key else 0
            if self._unsigned_bytes > MAX_UNSIGNED_BYTES:
                raise _BadRecordError(f"the checkpoints since record {self._last_signed} have been removed")
        elif line.signature is None:
            raise _BadRecordError("its signature has been removed")
        elif not is_signed_by(self._public_key, line.digest, line.signature):
            since = self._last_signed + 1
            raise _BadRecordError(
                f"its signature fails: the log was rewritten between record {since} and here"
            )
        else:
            self._last_signed, self._unsigned_bytes = record["seq"], 0


def verify_log(
    path: Path | str, key: Path | str | None = None, progress: Progress | None = None
) -> Integrity:
    reader = LogReader(path, key, progress)
    for _ in reader:
        pass
    return reader.integrity


def _parse(line: Line) -> Record:
    try:
        record = json.loads(line.body.decode("ascii") + "}", parse_constant=int)  # int refuses NaN.
    except (ValueError, RecursionError):
        raise _BadRecordError("it is not valid JSON") from None
    if not (isinstance(record, dict) and type(record.get("seq")) is int and type(record.get("event")) is str):
        raise _BadRecordError("it lacks its number or its event")
    return record
