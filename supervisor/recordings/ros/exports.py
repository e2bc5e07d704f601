"""Reads the CSV files that hold one ROS topic each, as `rostopic echo -p` and the bag exporters write them.

The columns say which topic a file holds. Its name says the namespace, and decides between topics that have
the same columns.
"""

import ast
import heapq
import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from decimal import Decimal
from operator import attrgetter

from ...protocol import encode_data
from ..frames import MAX_CLASSIC_BYTES, MAX_STANDARD_ID, Frame, checked_frame, error_frame, kind_of
from ..problems import Problems, quoted
from ..text.lines import Text
from ..text.numbers import data_bytes, exact, flag, whole
from ..text.tables import Header, Row, TableReader, headers_in
from .samples import STEP_BACK_NS, Sample, TopicConverter
from .topics import RAW_TOPICS, TOPICS, Topic

_RECEIVED, _STAMP, _SECONDS, _NANOSECONDS = "time", "header.stamp", "header.stamp.secs", "header.stamp.nsecs"
_SYNONYMS = {
    **dict.fromkeys(("timestamp", "rosbagtimestamp"), _RECEIVED),
    "header.stamp.sec": _SECONDS,
    "header.stamp.nanosec": _NANOSECONDS,
}
_BYTES = [f"data{index}" for index in range(MAX_CLASSIC_BYTES)]
_RAW_MARKS = {"id", "is_extended", "dlc"}
_UNNAMED_RAW = "frames"
# `ros2 topic echo --csv` writes no header.
_ECHO_COLUMNS = [
    _SECONDS,
    _NANOSECONDS,
    "frame_id",
    "id",
    "is_rtr",
    "is_extended",
    "is_error",
    "dlc",
    *_BYTES,
]
# These have the columns of the wheel speeds.
_LOOKALIKES = re.compile(r"position|pressure")
_DATE = re.compile(r"(\d{4})[/-](\d\d)[/-](\d\d)[/ T_-](\d\d):(\d\d):(\d\d)([.,]\d{1,9})?(Z|[+-]\d\d:?\d\d)?")
_EPOCH = datetime(1970, 1, 1)
_NANOSECOND = Decimal("1e-9")


def export_with(
    line_number: int, line: str, text: Text, file_name: str, problems: Problems
) -> "Export | None":
    """The export that starts with this line, if any."""
    for header in headers_in(line_number, line):
        columns = [_column(name) for name in header.names]
        if _is_echoed_frame(header.names) and not line.startswith("#"):
            return _RawExport(
                Header(0, _ECHO_COLUMNS, header.delimiter), _ECHO_COLUMNS, text, file_name, problems
            )
        if not {_RECEIVED, _STAMP, _SECONDS} & set(columns):
            continue
        if _RAW_MARKS.issubset(columns):
            return _RawExport(header, columns, text, file_name, problems)
        if fitting := _fitting(columns, file_name):
            return _DecodedExport(fitting, header, columns, text, file_name, problems)
        if header.names[0] == "%time" or _SECONDS in columns:
            names = ", ".join(topic.name for topic in TOPICS)
            raise problems.error(
                f"this ROS topic is not one that is read; export can_rx and can_tx, or {names}"
            )
    return None


def is_named_for_a_topic(file_name: str) -> bool:
    names = (
        *RAW_TOPICS,
        *(topic.name for topic in TOPICS if topic.is_vendors or topic.name == "dbw_enabled"),
    )
    return ".csv" in file_name.lower() and any(_namespace(file_name, name) for name in names)


def merged(exports: list["Export"]) -> Iterator[Sample]:
    """The files of one folder. One that is not named for its topic joins the others, if it can."""
    order = [*RAW_TOPICS, _UNNAMED_RAW, *(topic.name for topic in TOPICS)]
    exports = sorted(exports, key=lambda export: order.index(export.topic))
    taken = set()
    namespaces = {export.namespace for export in exports if export.namespace and not export.is_raw} or {"/"}
    for export in sorted(exports, key=lambda export: export.namespace is None):
        if export.namespace is None and len(namespaces) == 1 and not export.is_raw:
            export.channel = min(namespaces)
        if (export.channel, export.topic) in taken:
            export.channel = f"/{export.file_name}"
        taken.add((export.channel, export.topic))
    by_stamp = all(export.is_stamped for export in exports)
    time_of = (lambda each: each.stamp_ns or 0) if by_stamp else attrgetter("received_ns")
    return heapq.merge(*(export.samples(in_step=len(exports) > 1) for export in exports), key=time_of)


class Export(TableReader[list[Sample]]):
    format = "ROS topics as CSV"
    is_raw = False
    is_stamped = False

    def __init__(
        self, topic: str, header: Header, columns: list[str], text: Text, file_name: str, problems: Problems
    ) -> None:
        super().__init__(header, columns, text, problems)
        self.topic, self.file_name = topic, file_name
        self.namespace = _namespace(file_name, topic)
        self.channel = self.namespace or "/"
        self._width = max(index for index, name in enumerate(columns) if name) + 1
        self._units_s = dict.fromkeys((_RECEIVED, _STAMP), _NANOSECOND) if "%time" in header.names else {}
        self._lag_ns = 0
        self._last_lengths: dict[int, int] = {}
        self._ends_early = False

    def samples(self, in_step: bool = False) -> Iterator[Sample]:
        """`in_step` says that other files are to be lined up with this one, by their times."""
        latest_ns = 0
        for batch in self.read(self._text):
            for samples in batch:
                if in_step and samples[0].received_ns < latest_ns - STEP_BACK_NS:
                    step_s = (latest_ns - samples[0].received_ns) / 1e9
                    raise self.problems.error(
                        f"the clock steps back by {step_s:,.1f} s, so the topics cannot be lined up; "
                        "sort the rows by time, or use the bag itself"
                    )
                latest_ns = samples[0].received_ns
                yield from samples

    def read_cells(self, cells: list[str]) -> list[Sample]:
        if len(cells) < self._width or any(cells[self._width :]):
            raise ValueError(f"the row has {len(cells)} cells, and the header {self._width}")
        samples = super().read_cells(cells)
        kind, length = getattr(samples[0].content, "id", 0) & MAX_STANDARD_ID, len(cells[self._width - 1])
        self._ends_early = length < self._last_lengths.get(kind, length + 1)
        self._last_lengths[kind] = length
        return samples

    def is_whole(self, line: str, item: list[Sample] | None) -> bool:
        """Its last cell is as long as that of the last such row, or one more digit would change nothing."""
        if item is None or line.endswith('"') or not self._ends_early:
            return True
        try:
            longer = self.parse(line + "9") or []
        except ValueError:
            return not line.endswith(self.header.delimiter)
        return list(map(_on_the_wire, longer)) == list(map(_on_the_wire, item))

    def times_ns(self, row: Row) -> tuple[int, int]:
        """The recorder's time, and the message's own stamp, which is 0 if it has none."""
        stamp_ns = 0
        if _SECONDS in row:
            seconds, nanoseconds = whole(row[_SECONDS], "the stamp"), whole(row[_NANOSECONDS], "the stamp")
            if seconds >= 1 << 32 or nanoseconds >= 10**9:
                raise ValueError("the stamp is not in seconds and nanoseconds")
            stamp_ns = seconds * 10**9 + nanoseconds
        elif _STAMP in row:
            stamp_ns = self._time_ns(row, _STAMP)
        if _RECEIVED in row:
            try:
                self._lag_ns = self._time_ns(row, _RECEIVED) - stamp_ns
            except ValueError:
                if not (stamp_ns and self.is_stamped):
                    raise
        elif not stamp_ns:
            raise ValueError("the message has no time, since its stamp is 0; use the bag itself")
        return stamp_ns + self._lag_ns, stamp_ns

    def _time_ns(self, row: Row, column: str) -> int:
        if date := _DATE.fullmatch(row[column]):
            # The zone does not matter, since the reports' stamps say how far this clock is off.
            year, month, day, hour, minute, second = map(int, date.groups()[:6])
            whole_s = (datetime(year, month, day, hour, minute, second) - _EPOCH) // timedelta(seconds=1)
            return int((whole_s + exact(date[7] or "0", "the time")) * 10**9)
        if column not in self._units_s:
            # The first that makes it a date before the year 5000.
            size = exact(row[column], "the time")
            self._units_s[column] = Decimal(10) ** -next((d for d in (0, 3, 6) if size < 10 ** (11 + d)), 9)
        return int(self.seconds(row, column, self._units_s[column]) * 10**9)


class _DecodedExport(Export):
    def __init__(
        self,
        fitting: list[Topic],
        header: Header,
        columns: list[str],
        text: Text,
        name: str,
        problems: Problems,
    ) -> None:
        super().__init__(fitting[0].name, header, columns, text, name, problems)
        self._fitting = fitting
        self._converter = TopicConverter(fitting[0], self.channel, problems, {})
        self.is_stamped = fitting[0].is_stamped and bool({_STAMP, _SECONDS} & set(columns))

    def samples(self, in_step: bool = False) -> Iterator[Sample]:
        if len(self._fitting) > 1:
            names = " and ".join(topic.name for topic in self._fitting)
            raise self.problems.error(f"{names} have the same columns; put the topic's name in the file's")
        self._converter.channel = self.channel
        yield from super().samples(in_step)

    def read_row(self, row: Row) -> list[Sample]:
        return self._converter.samples(row, *self.times_ns(row))


class _RawExport(Export):
    is_raw = True

    def __init__(self, header: Header, columns: list[str], text: Text, name: str, problems: Problems) -> None:
        topic = next((topic for topic in RAW_TOPICS if _namespace(name, topic)), _UNNAMED_RAW)
        super().__init__(topic, header, columns, text, name, problems)

    def read_row(self, row: Row) -> list[Sample]:
        return [Sample(self.topic, self.channel, self.times_ns(row)[0], None, self._frame(row))]

    def _frame(self, row: Row) -> Frame:
        frame_id = whole(row["id"], "the id")
        extended, remote, error = (flag(row.get(n, "0"), n) for n in ("is_extended", "is_rtr", "is_error"))
        if error:
            return error_frame(None, self.channel, frame_id)
        cells = _list_cells(row["data"]) if "data" in row else [row[name] for name in _BYTES]
        data = data_bytes(cells, 0 if remote else whole(row["dlc"], "the length"), 10)
        return checked_frame(None, frame_id, data, self.channel, kind_of(extended, remote))


def _list_cells(text: str) -> list[str]:
    """An array in one cell, as Python prints bytes, a tuple, a list or a NumPy array."""
    if text.startswith(("b'", 'b"')):
        with suppress(ValueError, SyntaxError):
            return [str(byte) for byte in bytes(ast.literal_eval(text))]
        raise ValueError(f"the data {quoted(text)} is not a Python bytes literal")
    return text.strip("()[]").replace(",", " ").split()


def _on_the_wire(sample: Sample) -> object:
    content = sample.content
    return sample[2:4], content if isinstance(content, (Frame, bool)) else encode_data(content)


def _column(name: str) -> str:
    """`field.header.stamp`, `.header.stamp` and `_header._stamp` are one column."""
    parts = [part.strip("%_ ").replace(" ", "_") for part in re.split(r"[./]", name.lower())]
    column = ".".join(filter(None, parts)).removeprefix("field.")
    return _SYNONYMS.get(column, re.sub(r"^data\W?_?(\d)\]?$", r"data\1", column))


def _is_echoed_frame(cells: list[str]) -> bool:
    kinds = "".join("F" if cell.lower() in ("true", "false") else "n" if cell else "-" for cell in cells)
    return re.fullmatch(r"nn.nFFFn{9}-*", kinds) is not None


def _fitting(columns: list[str], file_name: str) -> list[Topic]:
    """More than one topic only if the brake's commands cannot be told from the throttle's."""
    fitting = [topic for topic in TOPICS if topic.marks.issubset(columns)]
    if named := [topic for topic in fitting if _namespace(file_name, topic.name)]:
        return named[:1]
    # Any sensor has a standard type, and any tool a column that is called data.
    fitting = [topic for topic in fitting if topic.is_vendors or topic.name == "imu/data_raw"]
    if not fitting or (fitting[0].name == "wheel_speed_report" and _LOOKALIKES.search(file_name.lower())):
        return []
    if fitting[0].name != "brake_cmd" or "boo_cmd" in columns:
        return fitting[:1]
    return [topic for topic in fitting if topic.name.removesuffix("_cmd") in file_name.lower()] or fitting


def _namespace(file_name: str, topic: str) -> str | None:
    """What else the file is called, if it is named for the topic: vehicle-gear_report.csv gives /vehicle."""
    stem = re.sub(r"(\.(csv|tsv|txt|gz|bz2|xz|zstd?))+$", "", file_name.lower())
    separated = re.sub(r"_slash_|\W+", "/", stem)
    named = re.search(rf"(^|[/_]){re.sub('[/_]', '[/_]', topic)}($|[/_])", separated)
    if named is None:
        return None
    return "/" + "/".join(filter(None, f"{separated[: named.start()]}/{separated[named.end() :]}".split("/")))
