"""Reads ASAM MDF 4 bus logging through asammdf, a slice of records at a time."""

import gc
import heapq
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from operator import itemgetter
from typing import Any

from ..extras import require
from .frames import (
    MAX_CLASSIC_BYTES,
    MAX_EXTENDED_ID,
    MAX_STANDARD_ID,
    Batches,
    Frame,
    checked_frame,
    error_frame,
    in_batches,
    kind_of,
)
from .problems import Problems, RecordingError
from .sources import Source

_FINALISED, _UNFINALISED = b"MDF     ", b"UnFinMF "
MAGICS = (_FINALISED, _UNFINALISED)

_DATA, _REMOTE, _ERROR = "CAN_DataFrame", "CAN_RemoteFrame", "CAN_ErrorFrame"
_SLICE_RECORDS = 20_000


def read_mf4(source: Source, problems: Problems) -> Batches:
    asammdf = require("asammdf", extra="mf4")
    finalised = source.stream.peek(len(_FINALISED)) == _FINALISED
    if not finalised:
        problems.warn("the logger did not finalise this MF4 file, so a cut would not show")
    with ExitStack() as cleanup:
        path = cleanup.enter_context(source.as_file())
        # Given a path, asammdf maps the whole file into memory; but only then does it finalise a copy.
        file = cleanup.enter_context(path.open("rb")) if finalised else path
        mdf = cleanup.enter_context(_opened(asammdf, file, problems))
        try:
            groups = [
                _group_frames(mdf, index, channel.name, problems)
                for index, group in enumerate(mdf.groups)
                for channel in group.channels
                if channel.name in (_DATA, _REMOTE, _ERROR)
            ]
            if not groups:
                raise problems.error(
                    "the MF4 file holds no raw CAN frames (it has no CAN_DataFrame group); "
                    "use the logger's own file, not one that was decoded with a DBC"
                )
            yield from in_batches(heapq.merge(*groups, key=itemgetter(0)))
        except RecordingError:
            raise
        except Exception as error:
            raise problems.error(f"the MF4 file is cut or damaged ({error})") from error


def _opened(asammdf: Any, file: object, problems: Problems) -> Any:
    try:
        return asammdf.MDF(file, process_bus_logging=False)
    except Exception as error:  # asammdf raises whatever its parsing runs into.
        cause, failure = f"the MF4 file is cut or damaged ({error})", error
    # The half-built reader fails again in its finaliser, and Python would print that traceback at the user.
    hook, sys.unraisablehook = sys.unraisablehook, lambda _: None
    try:
        del failure
        gc.collect()
    finally:
        sys.unraisablehook = hook
    raise problems.error(cause)


def _group_frames(mdf: Any, group: int, name: str, problems: Problems) -> Iterator[Frame]:
    start_s = mdf.header.start_time.timestamp()
    records = mdf.groups[group].channel_group.cycles_nr
    for offset in range(0, records, _SLICE_RECORDS):
        count = min(_SLICE_RECORDS, records - offset)
        signal = mdf.get(name, group, record_offset=offset, record_count=count, raw=True)
        yield from _slice_frames(_fields(signal, mdf.groups[group]), signal.timestamps, name, start_s)
        if len(signal) < count:
            problems.warn_cut(f"it holds {offset + len(signal)} of its {records} {name} records")
            return


def _fields(signal: Any, group: Any) -> dict[str, Any]:
    """Each field's values. A logger may store a field scaled, or a constant as nothing but a conversion.

    A conversion to text, as of a direction to "Rx", is left undone.
    """
    conversions = {channel.name: channel.conversion for channel in group.channels}
    fields = {}
    for name in signal.samples.dtype.names:
        values = signal.samples[name]
        if conversions.get(name) and values.ndim == 1:
            converted = conversions[name].convert(values)
            values = converted.round().astype("int64") if converted.dtype.kind in "iuf" else values
        fields[name.rpartition(".")[2]] = values
    return fields


def _slice_frames(fields: dict[str, Any], offsets_s: Any, name: str, start_s: float) -> Iterator[Frame]:
    def optional(field: str) -> list[int]:
        return fields[field].tolist() if field in fields else [0] * len(offsets_s)

    times_s = [round(start_s + offset_s, 6) for offset_s in offsets_s.tolist()]
    channels = [str(channel) for channel in optional("BusChannel")]
    if name == _ERROR:
        yield from map(error_frame, times_s, channels)
        return
    remote = name == _REMOTE
    lengths = [] if remote else fields["DataLength" if "DataLength" in fields else "DLC"].tolist()
    rows = zip(times_s, channels, fields["ID"].tolist(), optional("IDE"), optional("EDL"), strict=True)
    for index, (time_s, channel, raw_id, extended, fd) in enumerate(rows):
        data = b"" if remote else fields["DataBytes"][index].tobytes()[: lengths[index]]
        if not remote and len(data) < min(lengths[index], MAX_CLASSIC_BYTES):
            raise ValueError("a frame has fewer bytes than its stated length")
        # Some loggers have no IDE field, and set the id's top bit instead.
        kind = kind_of(bool(extended) or raw_id > MAX_STANDARD_ID, remote, fd=bool(fd))
        yield checked_frame(time_s, raw_id & MAX_EXTENDED_ID, data, channel, kind)
