"""How reading a recording scales to ten times the size, and how it compares with python-can.

Run `python -m benchmarks recordings_scaling`, or `python -m benchmarks.recordings_scaling FRAMES` for another
size of the smaller files. Each reading has a process of its own, and its time is processor time without the
imports. Linear time is a ratio of 10, and flat memory a ratio of 1.
"""

import gzip
import multiprocessing
import re
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import count, islice
from pathlib import Path
from typing import NamedTuple

import can

from dbw_supervisor import protocol as kit
from dbw_supervisor.recordings import Frame, format_candump, open_recording
from tests.recordings.vendor_topics import TOPIC_WRITERS, Published, published

SMALL_FRAMES = 300_000
IDS = (0x060, 0x061, 0x062, 0x063, 0x064, 0x065, 0x06A, 0x06B)
START_S = 1_700_000_000


class Format(NamedTuple):
    file_name: str
    write: Callable[[Path, int], None]
    python_can_reads: bool = False
    share: float = 1.0
    """Of the frames. Decoded topics take long to write."""


def run(small_frames: int = SMALL_FRAMES) -> Iterator[dict]:
    for name, each in FORMATS.items():
        frames = round(small_frames * each.share)
        small_s, small_kib, python_can_s = _written_and_measured(each, frames, each.python_can_reads)
        large_s, large_kib, _ = _written_and_measured(each, 10 * frames)
        row = {
            "format": name,
            "frames": f"{frames:,} and {10 * frames:,}",
            "time ratio": round(large_s / small_s, 2),
            "peak memory ratio": round(large_kib / small_kib, 2),
            "frames a second": round(10 * frames / large_s, -3),
        }
        yield row | ({"time, ours / python-can": round(small_s / python_can_s, 2)} if python_can_s else {})


def _written_and_measured(each: Format, frames: int, compare: bool = False) -> tuple[float, int, float]:
    with tempfile.TemporaryDirectory() as directory:
        path = Path(directory, each.file_name)
        each.write(path, frames)
        return *_measure(path, frames), _measure(path, frames, with_python_can=True)[0] if compare else 0.0


def _messages(frames: int) -> Iterator[can.Message]:
    for index in range(frames):
        yield can.Message(
            timestamp=START_S + index * 0.0025,
            arbitration_id=IDS[index % len(IDS)],
            is_extended_id=False,
            data=(index * 2654435761).to_bytes(8, "little"),
        )


def _write_log(path: Path, frames: int) -> None:
    with gzip.open(path, "wt", compresslevel=1) if path.suffix == ".gz" else path.open("w") as log:
        log.writelines(format_candump(each.timestamp, "can0", each) + "\n" for each in _messages(frames))


def _write_with(writer_class: Callable[[Path], can.Listener], path: Path, frames: int) -> None:
    with writer_class(path) as writer:
        for message in _messages(frames):
            writer.on_message_received(message)


def _write_topics(style: str, path: Path, frames: int) -> None:
    """The three modules' reports and commands at 50 Hz."""
    messages = [kit.SteeringReport(12.3, speed_mps=4.5), kit.BrakeReport(input=0.15), kit.ThrottleReport()]
    messages += [kit.SteeringCommand(10, enable=True), kit.BrakeCommand(), kit.ThrottleCommand()]
    enabled, *tick = published(Frame(START_S, kit.frame_id(each), kit.encode_data(each)) for each in messages)

    def drive() -> Iterator[Published]:
        yield enabled
        for turn in count():
            yield from (each._replace(time_s=START_S + turn / 50) for each in tick)

    TOPIC_WRITERS[style](islice(drive(), frames + 1), path)


FORMATS = {
    "candump log": Format("a.log", _write_log, True),
    "candump log, gzip": Format("a.log.gz", _write_log, True),
    "Vector BLF": Format("a.blf", partial(_write_with, partial(can.BLFWriter, compression_level=1)), True),
    "python-can CSV": Format("a.csv", partial(_write_with, can.CSVWriter), True, 0.2),
    "python-can printout": Format("a.txt", partial(_write_with, can.Printer), share=0.2),
    **{
        f"decoded topics, {style}": Format("a", partial(_write_topics, style), share=0.2)
        for style in ("ros1", "ros2 sqlite", "ros2 mcap", "dotted columns")
    },
}


def _measure(path: Path, frames: int, with_python_can: bool = False) -> tuple[float, int]:
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_read, path, frames, with_python_can).result()


def _read(path: Path, frames: int, with_python_can: bool) -> tuple[float, int]:
    start_s = time.process_time()
    with can.LogReader(path) if with_python_can else open_recording(path) as recording:
        found = sum(1 for _ in recording)
    elapsed_s = time.process_time() - start_s
    if found != frames:
        raise RuntimeError(f"{path} gave {found} frames, not {frames}")
    # Unlike getrusage's figure, this one does not inherit the parent's peak.
    return elapsed_s, int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0])


if __name__ == "__main__":
    for row in run(*map(int, sys.argv[1:])):
        print("; ".join(f"{name}: {value}" for name, value in row.items()), flush=True)
