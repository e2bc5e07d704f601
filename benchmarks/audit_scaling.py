"""What an audit log costs: its size, its share of the control loop, and how reading it scales.

Run `python benchmarks/audit_scaling.py`. Each reading has a process of its own, and its time is processor
time without the imports. Linear time is a ratio of 10, and flat memory a ratio of 1.
"""

import math
import multiprocessing
import random
import re
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import can

from dbw_supervisor import Brake, Steer, Supervisor, Throttle, load_policy
from dbw_supervisor.analysis.logs.csv_signals import CsvWriter
from dbw_supervisor.analysis.logs.signals import write_signals
from dbw_supervisor.analysis.logs.timeline import read_timeline
from dbw_supervisor.audit import (
    AuditedSupervisor,
    LogReader,
    generate_key,
    log_size,
    read_drive,
    replay_log,
    verify_log,
)
from dbw_supervisor.protocol import Id
from dbw_supervisor.sim import CarConfig, SimulatedCar

SHORT_S, LONG_S = 30, 300
FRAME_S = 0.00025
JITTER_S = 0.0001
# The simulator's sensors are too clean, so the low byte of each 16-bit value here is made random.
NOISY_IDS = {Id.WHEEL_SPEEDS, Id.ACCELERATION, Id.ANGULAR_RATES, Id.WHEEL_POSITIONS, Id.THROTTLE_INFO}


def run() -> list[dict]:
    with tempfile.TemporaryDirectory() as directory:
        key, short, long = (Path(directory, name) for name in ("key", "short.jsonl", "long.jsonl"))
        public_key = generate_key(key)
        calls = _drive(short, key, SHORT_S, keep_calls=True)
        _drive(long, key, LONG_S)
        rows = [
            {
                "job": "write",
                "calls a second": round(len(calls) / SHORT_S),
                "MB an hour": round((log_size(long) - log_size(short)) / (LONG_S - SHORT_S) * 3600 / 1e6, 1),
                **_cost(calls, Path(directory), key),
            }
        ]
        for job in ("verify", "replay", "export", "show", "signals"):
            short_s, short_kib = _measure(job, short, public_key)
            long_s, long_kib = _measure(job, long, public_key)
            rows.append(
                {
                    "job": job,
                    "time, 300 s / 30 s": round(long_s / short_s, 2),
                    "peak memory, 300 s / 30 s": round(long_kib / short_kib, 2),
                    "times faster than the drive": round(LONG_S / long_s),
                }
            )
        return rows


def _drive(path: Path, key: Path, seconds: float, keep_calls: bool = False) -> list[tuple]:
    """A full bus, a client that never repeats a value, jitter on every call, and a tick after every frame."""
    core = AuditedSupervisor(load_policy("default"), path, key=key, simulated=True)
    car, rng, calls = SimulatedCar(CarConfig.mkz(gear="drive", speed_mps=8)), random.Random(0), []
    now = client_due = 0.0

    def call(name: str, *arguments: object) -> object:
        nonlocal now
        now += rng.uniform(0, JITTER_S)
        calls.extend([(name, (*arguments, now))] if keep_calls else [])
        return getattr(core, name)(*arguments, now)

    def tick() -> None:
        for frame in call("tick"):
            car.receive(frame, now)

    while now < seconds:
        now = max(now, min(core.next_deadline, car.next_deadline))
        for frame in car.step(now):
            if frame.arbitration_id in NOISY_IDS:
                frame.data[::2] = rng.randbytes(len(frame.data[::2]))
            now += FRAME_S
            call("receive", frame)
            tick()
        if now >= client_due:
            client_due += 0.02
            if now < 2 and not core.status.active:
                call("engage")
            call("submit", Steer(angle_rad=0.5 * math.sin(now / 2) + rng.gauss(0, 0.003)))
            call("submit", Throttle(fraction=max(0.0, 0.1 + (8 - car.speed_mps) / 20 + rng.gauss(0, 0.01))))
            call("submit", Brake(decel_mps2=0.0))
        tick()
    mode = core.status.mode
    core.close(60)
    if mode != "engaged" or not core.sealed:
        raise RuntimeError(f"the drive ended {mode}")
    return calls


def _cost(calls: list[tuple], directory: Path, key: Path) -> dict:
    """The same calls into a plain core and an audited one. The best of five, since other work interferes."""

    def spend(core: Supervisor) -> tuple[float, float]:
        thread_s, process_s = time.thread_time(), time.process_time()
        for name, arguments in calls:
            getattr(core, name)(*arguments)
        if isinstance(core, AuditedSupervisor):
            core.close(60)
        return time.thread_time() - thread_s, time.process_time() - process_s

    policy, plain, audited = load_policy("default"), [], []
    for attempt in range(5):
        plain.append(spend(Supervisor(policy))[0])
        audited.append(
            spend(AuditedSupervisor(policy, directory / f"{attempt}.jsonl", key=key, simulated=True))
        )
    return {
        "control thread, audited / plain core": round(min(each[0] for each in audited) / min(plain), 2),
        "process, audited / plain core": round(min(each[1] for each in audited) / min(plain), 2),
    }


def _measure(job: str, path: Path, key: Path) -> tuple[float, int]:
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_read, job, path, key).result()


def _read(job: str, path: Path, key: Path) -> tuple[float, int]:
    # What loads on first use is not part of reading.
    generate_key(path.with_suffix(f".{job}.key"))
    Supervisor(load_policy("default")).receive(can.Message(arbitration_id=0x65, is_extended_id=False), 0.0)
    start_s = time.process_time()
    passed = {
        "verify": lambda: verify_log(path, key).ok,
        "replay": lambda: replay_log(path, key=key).identical,
        "export": lambda: read_drive(path, key, plots=False).ok,
        "show": lambda: read_timeline(LogReader(path, key)).drive.ok,
        "signals": lambda: _write_signals(path, key),
    }[job]()
    elapsed_s = time.process_time() - start_s
    if not passed:
        raise RuntimeError(f"{job} failed on {path}")
    # Unlike getrusage's figure, this one does not inherit the parent's peak.
    return elapsed_s, int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0])


def _write_signals(path: Path, key: Path) -> int:
    with path.with_suffix(".csv").open("w") as file:
        return write_signals(LogReader(path, key), CsvWriter(file))


if __name__ == "__main__":
    for row in run():
        print("; ".join(f"{name}: {value}" for name, value in row.items()))
