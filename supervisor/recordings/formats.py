"""Tells the formats apart by their content. A file's name is never consulted."""

from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from ..extras import MissingExtraError
from . import asc, bag_database, bag_storage, blf, candump, mf4, tables, trc
from .bags import read_bag
from .frames import Batches
from .problems import Problems, RecordingError, quoted
from .sources import Progress, Source
from .text import LineReader, Text

_MAGIC_BYTES = 16
_HEADER_LINES = 1000
_BAG_FORMATS = {
    bag_storage.ROS1_MAGIC: "ROS 1 bag",
    bag_storage.MCAP_MAGIC: "ROS 2 bag (MCAP)",
    bag_database.MAGIC: "ROS 2 bag (SQLite)",
}
_UNREADABLE = {
    b"PK\x03\x04": "this is a ZIP archive or a workbook; unpack it, or save it as CSV",
    b"7z\xbc\xaf": "this is a 7-Zip archive; unpack it first",
    b"\x1f\x8b": "the file is compressed twice; unpack it once",
    b"#ROSBAG V1": "only version 2.0 of the ROS 1 bag format is supported; run `rosbag fix` on it",
    b'{"seq":': "this is an audit log, not a CAN recording; `dbw-supervisor audit` reads it",
    bytes(_MAGIC_BYTES): "the file starts with NUL bytes where its data should be",
}
_KNOWN = "candump output, Vector ASC or BLF, PEAK TRC, python-can or SavvyCAN CSV, MF4, or a ROS bag"


class Content(NamedTuple):
    format: str
    batches: Batches
    has_timestamps: bool = True


def recognise(source: Source, problems: Problems) -> Content:
    magic = source.stream.peek(_MAGIC_BYTES)
    if magic.startswith(blf.MAGIC):
        return Content("Vector BLF", blf.read_blf(source.stream, problems))
    if magic.startswith(mf4.MAGICS):
        return Content("MF4", mf4.read_mf4(source, problems))
    for start, name in _BAG_FORMATS.items():
        if magic.startswith(start):
            return Content(name, read_bag(source, problems))
    for start, cause in _UNREADABLE.items():
        if magic.startswith(start):
            raise problems.error(cause)
    text = Text(source.stream, problems)
    reader = _line_reader(text, problems)
    return Content(reader.format, reader.read(text), reader.has_timestamps)


def is_recording(path: Path) -> bool:
    problems = Problems(str(path))
    try:
        with ExitStack() as cleanup:
            recognise(Source(path, Progress(), problems, cleanup), problems)
    except RecordingError:
        return False
    except (OSError, MissingExtraError):
        return True  # It may be one. Whoever opens it learns why it cannot be read.
    return True


def _line_reader(text: Text, problems: Problems) -> LineReader:
    """The first line that belongs to a format decides. Its reader then judges the lines before it too."""
    first_unknown = None
    for number, line in text.peek(_HEADER_LINES):
        if trc.START.match(line):
            return trc.TrcReader(problems)
        if candump.is_remark(line):
            continue
        if candump.LOG_START.match(line):
            return candump.LogReader(problems)
        if screen_line := candump.screen_match(line):
            return candump.ScreenReader(screen_line, text, problems)
        if asc.START.match(line):
            return asc.AscReader(problems)
        if table := tables.table_reader(number, line, problems):
            return table
        first_unknown = first_unknown or (number, line)
    if first_unknown is None:
        cut = ", and is cut" if problems.cut else ""
        raise problems.error(f"the file is empty, or starts with nothing but comments{cut}")
    number, line = first_unknown
    raise problems.error(f"expected {_KNOWN}: {quoted(line)}", number)
