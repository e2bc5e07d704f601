"""How reading a recording scales from 0.3 to 3 million frames, and how it compares with python-can.

Run `python benchmarks/recordings_scaling.py`. Each reading has a process of its own, and its time is
processor time without the imports. Linear time is a ratio of 10, and flat memory a ratio of 1.
"""

import gzip
import multiprocessing
import re
import shutil
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import can

from dbw_supervisor.recordings import format_candump, open_recording

SMALL_FRAMES, LARGE_FRAMES = 300_000, 3_000_000
FORMATS = {"candump log": ".log", "candump log, gzip": ".log.gz", "Vector BLF": ".blf"}
IDS = (0x060, 0x061, 0x062, 0x063, 0x064, 0x065, 0x06A, 0x06B)


def run() -> list[dict]:
    with tempfile.TemporaryDirectory() as directory:
        small, large = Path(directory, "small"), Path(directory, "large")
        _write(small, SMALL_FRAMES)
        _write(large, LARGE_FRAMES)
        rows = []
        for name, suffix in FORMATS.items():
            small_s, small_kib = _measure(small.with_suffix(suffix), SMALL_FRAMES)
            large_s, large_kib = _measure(large.with_suffix(suffix), LARGE_FRAMES)
            python_can_s, _ = _measure(small.with_suffix(suffix), SMALL_FRAMES, with_python_can=True)
            rows.append(
                {
                    "format": name,
                    "time, 3 M / 0.3 M": round(large_s / small_s, 2),
                    "peak memory, 3 M / 0.3 M": round(large_kib / small_kib, 2),
                    "time, ours / python-can": round(small_s / python_can_s, 2),
                }
            )
        return rows


def _messages(count: int) -> Iterator[can.Message]:
    for index in range(count):
        yield can.Message(
            timestamp=1_700_000_000 + index * 0.0025,
            arbitration_id=IDS[index % len(IDS)],
            is_extended_id=False,
            data=(index * 2654435761).to_bytes(8, "little"),
        )


def _write(stem: Path, count: int) -> None:
    log_path = stem.with_suffix(".log")
    with log_path.open("w") as log, can.BLFWriter(stem.with_suffix(".blf"), compression_level=1) as blf:
        for message in _messages(count):
            log.write(format_candump(message.timestamp, "can0", message) + "\n")
            blf.on_message_received(message)
    with (
        log_path.open("rb") as plain,
        gzip.open(stem.with_suffix(".log.gz"), "wb", compresslevel=1) as packed,
    ):
        shutil.copyfileobj(plain, packed)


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
    for row in run():
        print("; ".join(f"{name}: {value}" for name, value in row.items()))
