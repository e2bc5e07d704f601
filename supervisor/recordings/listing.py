"""Selects decoded frames by message and time, and writes them as text, JSON lines or CSV."""

import csv
import json
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, TextIO, get_args

from ..protocol import BrakeKind, BrakeReport, Firmware, Id, Message, frame_id
from ..terminal import printable
from .frames import MAX_STANDARD_ID, Frame, FrameKind

FORMAT_VERSION = 1

_NAMES = {int(member): member.name.lower() for member in Id}
_FRAME_COLUMNS = ["time_s", "elapsed_s", "channel", "id", "frame", "data", "message"]
_ACC_BRAKE_NAMES = {"input": "input_nm", "command": "command_mps2", "output": "output_mps2"}
_FORMULA_STARTS = ("=", "+", "-", "@")


class Entry(NamedTuple):
    elapsed_s: float | None
    frame: Frame
    message: Message | None


@dataclass(frozen=True)
class Selection:
    """No ids selects every frame. Times count from the first frame, and both ends are included."""

    ids: frozenset[int] = frozenset()
    from_s: float = -math.inf
    to_s: float = math.inf

    def entries(self, decoded: Iterable[tuple[Frame, Message | None]]) -> Iterator[Entry]:
        first_s = elapsed_s = None
        for frame, message in decoded:  # To the very end, or a cut would go unnoticed.
            if frame.time_s is not None:
                first_s = frame.time_s if first_s is None else first_s
                elapsed_s = round(frame.time_s - first_s, 6)
                if not self.from_s <= elapsed_s <= self.to_s:
                    continue
            if not self.ids or (frame.is_data and frame.id in self.ids):
                yield Entry(elapsed_s, frame, message)


def parse_ids(texts: Iterable[str]) -> frozenset[int]:
    """Message names or hexadecimal ids, alone or with commas between."""
    return frozenset(_parse_id(part.strip()) for text in texts for part in text.split(","))


def write_text(entries: Iterable[Entry], output: TextIO) -> None:
    for elapsed_s, frame, message in entries:
        time = "" if elapsed_s is None else f"{elapsed_s:11.6f}  "
        if message is None:
            name = f"({_why_not_decoded(frame)})"
            content = frame.data.hex(" ").upper()
        else:
            name = _NAMES[frame.id]
            content = _message_text(message)
        line = f"{time}{frame.channel}  {_id_text(frame)}  {name:<19}  {content}"
        output.write(printable(line.rstrip()) + "\n")


def write_json_lines(entries: Iterable[Entry], output: TextIO) -> None:
    for entry in entries:
        fields = None if entry.message is None else _fields(entry.message)
        output.write(json.dumps({"version": FORMAT_VERSION, **_frame_record(entry), "fields": fields}) + "\n")


def write_csv(entries: Iterable[Entry], ids: frozenset[int], output: TextIO) -> None:
    """One row to a frame, with a column for each field that the selected messages have."""
    kinds = [kind for kind in get_args(Message) if not ids or frame_id(kind()) in ids]
    field_columns = list(dict.fromkeys(field for kind in kinds for field in kind._fields))
    writer = csv.DictWriter(output, _FRAME_COLUMNS + field_columns, lineterminator="\n")
    writer.writeheader()
    for entry in entries:
        record = _frame_record(entry)
        # With the prefix, a spreadsheet does not take 065 or 1E10 for a number.
        record.update(id=f"0x{_id_text(entry.frame)}", data=f"0x{record['data']}" if record["data"] else "")
        record.update({} if entry.message is None else _fields(entry.message))
        writer.writerow({column: _cell(value) for column, value in record.items()})


def _parse_id(text: str) -> int:
    wanted = text.lower().replace("-", "").replace("_", "")
    for known_id, name in _NAMES.items():
        if name.replace("_", "") == wanted:
            return known_id
    try:
        parsed = int(text, 16)
    except ValueError:
        parsed = -1
    if not 0 <= parsed <= MAX_STANDARD_ID:
        raise ValueError(
            f"{text!r} is no message; give an id like 0x065, or one of {', '.join(_NAMES.values())}"
        )
    return parsed


def _frame_record(entry: Entry) -> dict[str, object]:
    frame = entry.frame
    return {
        "time_s": frame.time_s,
        "elapsed_s": entry.elapsed_s,
        "channel": frame.channel,
        "id": frame.id,
        "frame": _kind_text(frame),
        "data": frame.data.hex().upper(),
        "message": None if entry.message is None else _NAMES[frame.id],
    }


def _fields(message: Message) -> dict[str, object]:
    return {field: _plain(value) for field, value in zip(message._fields, message, strict=True)}


def _plain(value: object) -> object:
    if isinstance(value, float):
        return float(f"{value:.12g}")  # Finer than any signal, and without the noise of scaling.
    return str(value) if isinstance(value, Firmware) else value


def _message_text(message: Message) -> str:
    names = _ACC_BRAKE_NAMES if isinstance(message, BrakeReport) and message.kind is BrakeKind.ACC_AEB else {}
    stated = ((field, value) for field, value in _fields(message).items() if _is_stated(field, value))
    return " ".join(_field_text(names.get(field, field), value) for field, value in stated)


def _is_stated(field: str, value: object) -> bool:
    """A clear flag is left out. So is an absent value, but not an unknown wheel angle or speed."""
    return value is not False and (value is not None or field in ("angle_deg", "speed_mps"))


def _field_text(field: str, value: object) -> str:
    if value is True:
        return field
    if isinstance(value, float):
        return f"{field}={round(value, 7 if field.endswith('itude_deg') else 5):.12g}"
    return f"{field}={'unknown' if value is None else value}"


def _id_text(frame: Frame) -> str:
    return f"{frame.id:08X}" if frame.kind & (FrameKind.EXTENDED | FrameKind.ERROR) else f"{frame.id:03X}"


def _kind_text(frame: Frame) -> str:
    if frame.is_data:
        return "data"
    return " ".join(name.lower() for name, flag in FrameKind.__members__.items() if flag & frame.kind)


def _why_not_decoded(frame: Frame) -> str:
    if not frame.is_data:
        return f"{_kind_text(frame)} frame"
    if frame.id not in _NAMES:
        return "unknown id"
    return "unknown page" if frame.id == Id.LICENCE and len(frame.data) == 8 else "too short"


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return int(value)
    if not isinstance(value, str):
        return value
    text = printable(value)
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text
