"""What `check` costs against python-can merely reading the same candump log, and how it scales.

Run `python benchmarks/check_speed.py`. The log is a simulated drive on a full bus, engaged throughout, with
the wheel, the pedals and the speed always changing. Each measurement has a process of its own, and its time
is the least processor time of its repeats, without the imports.
"""

import math
import multiprocessing
import re
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import count, islice
from pathlib import Path

import can

from dbw_supervisor.analysis.check import check_recording
from dbw_supervisor.assurance.rig import Rig
from dbw_supervisor.policy import Brake, Steer, Throttle, load_policy
from dbw_supervisor.protocol import database
from dbw_supervisor.recordings import format_candump
from dbw_supervisor.sim import CarConfig

SMALL_FRAMES, LARGE_FRAMES = 300_000, 3_000_000
LAP_S = 120.0
REPEATS = 3


def run() -> list[dict]:
    lap = _lap()
    with tempfile.TemporaryDirectory() as directory:
        small, large = Path(directory, "small.log"), Path(directory, "large.log")
        _write(lap, small, SMALL_FRAMES)
        _write(lap, large, LARGE_FRAMES)
        turns = [(_measure(small, "check"), _measure(small, "python-can")) for _ in range(REPEATS)]
        (small_s, small_kib), (reading_s, _) = (min(each) for each in zip(*turns, strict=True))
        large_s, large_kib = _measure(large, "check")
        large_reading_s, _ = _measure(large, "python-can")
    return [
        {
            "check / python-can reading, 0.3 M": round(small_s / reading_s, 2),
            "check / python-can reading, 3 M": round(large_s / large_reading_s, 2),
            "time, 3 M / 0.3 M": round(large_s / small_s, 2),
            "peak memory, 3 M / 0.3 M": round(large_kib / small_kib, 2),
        }
    ]


def _client(rig: Rig) -> None:
    effort = math.sin(rig.now / 3)
    rig.submit(Steer(angle_rad=0.5 * math.sin(rig.now) + 0.2 * math.sin(rig.now / 7)))
    rig.submit(Throttle(fraction=max(0.0, 0.3 * effort)))
    rig.submit(Brake(decel_mps2=max(0.0, -effort)))


def _lap() -> list[tuple[float, can.Message]]:
    rig = Rig("default", CarConfig.mkz(gear="drive", speed_mps=12))
    rig.wait_ready()
    rig.engage()
    rig.run(LAP_S - 1 - rig.now, _client)
    assert rig.status.mode == "engaged"
    rig.disengage()
    rig.run(0.99)
    return [(time_s, frame) for time_s, _, frame in rig.wire]


def _write(lap: list[tuple[float, can.Message]], path: Path, frames: int) -> None:
    lines = (format_candump(1.7e9 + n * LAP_S + t, "can0", frame) + "\n" for n in count() for t, frame in lap)
    with path.open("w") as file:
        file.writelines(islice(lines, frames))


def _measure(path: Path, what: str) -> tuple[float, int]:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_in_worker, path, what).result()


def _in_worker(path: Path, what: str) -> tuple[float, int]:
    policy, _ = load_policy("default"), database()
    start_s = time.process_time()
    if what == "check":
        result = check_recording(path, policy)
        assert result.status == "clean" and result.engagements, result
    else:
        with can.CanutilsLogReader(path) as reader:
            for _ in reader:
                pass
    seconds = time.process_time() - start_s
    # Not getrusage, whose peak is inherited from the parent.
    peak = re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    assert peak
    return seconds, int(peak[1])


if __name__ == "__main__":
    for row in run():
        print(row)
