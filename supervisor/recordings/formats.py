"""Tells the formats apart by their content. A file's name never decides its format."""

from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from ..extras import MissingExtraError
from . import blf, mf4
from .frames import Batches, Frame
from .problems import Problems, RecordingError, quoted
from .ros import bags, exports
from .ros.samples import frames_of
from .sources import Progress, Source
from .text import asc, candump, terminal, trc
from .text.lines import LineReader, Text
from .text.rows import row_reader
from .text.tables import headers_in

_MAGIC_BYTES = 16
_HEADER_LINES = 1000
_UNREADABLE = {
    b"PK\x03\x04": "this is a ZIP archive or a workbook; unpack it, or save it as CSV",
    b"7z\xbc\xaf": "this is a 7-Zip archive; unpack it first",
    b"Rar!": "this is a RAR archive; unpack it first",
    b"\xd0\xcf\x11\xe0": "this is a workbook; save it as CSV",
    b"\x1f\x8b": "the file is compressed twice; unpack it once",
    b"\xd4\xc3\xb2\xa1": "this is a packet capture; record with `candump -L` instead",
    b"\x0a\x0d\x0d\x0a": "this is a packet capture; record with `candump -L` instead",
    b"#ROSBAG V1": "only version 2.0 of the ROS 1 bag format is supported; run `rosbag fix` on it",
    b'{"seq":': "this is an audit log, not a CAN recording; `dbw-supervisor audit` reads it",
    b'{"version":': "this is the JSON of `decode`; use the recording itself, or the output of `decode --csv`",
    bytes(_MAGIC_BYTES): "the file starts with NUL bytes where its data should be; look for another copy",
}
_UNKNOWN = "expected candump output, another CAN logger's file, a ROS bag, or a ROS topic as CSV"
_REMEDY = "save it as Vector ASC in the tool that wrote it, or record with `candump -L`"
_TABLE_REMEDY = (
    "a table of frames needs a header with timestamp (in seconds), arbitration_id, dlc and data, "
    "and a ROS topic the header that `rostopic echo -p` writes"
)


class Content(NamedTuple):
    format: str
    batches: Batches
    has_timestamps: bool = True
    export: exports.Export | None = None
    """The file as one topic, to be read along with others in place of `batches`."""


def file_content(path: Path | None, progress: Progress, problems: Problems, cleanup: ExitStack) -> Content:
    """A file, or standard input if `path` is None."""
    source = Source(path, progress, problems, cleanup)
    magic = source.stream.peek(_MAGIC_BYTES)
    if magic.startswith(blf.MAGIC):
        return Content("Vector BLF", blf.read_blf(source.stream, problems))
    if magic.startswith(mf4.MAGICS):
        return Content("MF4", mf4.read_mf4(source, problems))
    if bag_format := bags.format_of(source):
        return Content(bag_format, bags.read_bag([source], problems))
    for start, cause in _UNREADABLE.items():
        if magic.startswith(start):
            raise problems.error(cause)
    text = Text(source.stream, problems)
    reader = _line_reader(text, path.name if path else "", problems)
    if isinstance(reader, exports.Export):
        return Content(reader.format, frames_of(reader.samples(), problems), reader.has_timestamps, reader)
    return Content(reader.format, reader.read(text), reader.has_timestamps)


def is_recording(path: Path) -> bool:
    try:
        with ExitStack() as cleanup:
            file_content(path, Progress(), Problems(str(path)), cleanup)
    except RecordingError:
        return False
    except (OSError, MissingExtraError):
        return True  # It may be one. Whoever opens it learns why it cannot be read.
    return True


def _line_reader(text: Text, file_name: str, problems: Problems) -> LineReader[Frame] | exports.Export:
    """The first line that belongs to a format decides. Its reader then judges the lines before it too."""
    first_unknown = None
    for number, line in text.peek(_HEADER_LINES):
        plain = terminal.without_interrupts(terminal.without_colours(line))
        if reader := _reader_of(number, plain, text, file_name, problems):
            reader.first_line = number
            return reader
        if not candump.is_remark(line):
            first_unknown = first_unknown or (number, line)
    if first_unknown is None:
        cut = ", and is cut" if problems.found.cut else ""
        raise problems.error(f"the file is empty, or starts with nothing but comments{cut}")
    number, line = first_unknown
    is_table = any(len(header.names) > 2 for header in headers_in(number, line))
    raise problems.error(f"{_UNKNOWN}: {quoted(line)}; {_TABLE_REMEDY if is_table else _REMEDY}", number)


def _reader_of(
    number: int, line: str, text: Text, file_name: str, problems: Problems
) -> LineReader[Frame] | exports.Export | None:
    if trc.START.match(line):
        return trc.TrcReader(problems)
    if candump.LOG_START.match(line):
        return candump.LogReader(problems)
    if asc.START.match(line):
        return asc.AscReader(problems)
    if not candump.is_remark(line) and (screen_line := candump.screen_match(line)):
        return candump.ScreenReader(screen_line, text, problems)
    return row_reader(number, line, text, problems) or exports.export_with(
        number, line, text, file_name, problems
    )
