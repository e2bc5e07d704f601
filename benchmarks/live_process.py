"""Ten minutes of the supervisor's process on a full bus, with the audit on and the client's Python busy.

The two baselines run at the same time on adapters of their own, so all three meet the same machine.
"""

import os
import re
import tempfile
import time
from itertools import pairwise
from pathlib import Path

from dbw_supervisor.protocol import Id

from .figures import Figure, percentile
from .live_rig import LiveCar, plugged

DURATION_S = float(os.environ.get("BENCH_SECONDS", "600"))
PERIOD_MS = 20.0


def _child_of(pid: int) -> int:
    return int(Path(f"/proc/{pid}/task/{pid}/children").read_text().split()[0])


def _cpu_s(pid: int) -> float:
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def _peak_mb(pid: int) -> float:
    return int(re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[0]) * 1024 / 1e6


def _gaps_ms(times: list[float]) -> list[float]:
    return [(later - earlier) * 1000 for earlier, later in pairwise(times)]


def run() -> list[Figure]:
    with (
        tempfile.TemporaryDirectory() as folder,
        plugged("busy_client", f"{folder}/audit.jsonl") as guard,
        plugged("sleeper") as sleeper,
        plugged("decoder") as decoder,
    ):
        live = LiveCar(guard, sleeper, decoder)
        while not (live.car.steering.enabled and sleeper.is_open and decoder.is_open):
            live.transmit()
            live.listen()
        pids = _child_of(guard.process.pid), decoder.process.pid
        cpu_before, until = [_cpu_s(pid) for pid in pids], time.monotonic() + DURATION_S
        sent_at: dict[object, list[float]] = {guard: [], sleeper: []}
        enabled_ticks = ticks = 0
        while time.monotonic() < until:
            live.transmit()
            for at, adapter, frame in live.listen():
                if frame.arbitration_id == Id.STEERING_COMMAND:
                    sent_at[adapter].append(at)
            ticks, enabled_ticks = ticks + 1, enabled_ticks + live.car.steering.enabled
        ours_cpu, bare_cpu = (
            100 * (_cpu_s(pid) - s) / DURATION_S for pid, s in zip(pids, cpu_before, strict=True)
        )
        peak_mb = _peak_mb(pids[0])
    ours, bare = _gaps_ms(sent_at[guard]), _gaps_ms(sent_at[sleeper])
    ours_late, bare_late = percentile(ours, 0.99) - PERIOD_MS, percentile(bare, 0.99) - PERIOD_MS
    return [
        Figure("time engaged", 100 * enabled_ticks / ticks, "%"),
        Figure("gap beyond 20 ms, p99", ours_late, "ms", bare_late, max_ratio=2),
        Figure(f"longest gap in {DURATION_S:g} s", max(ours), "ms", max(bare), max_value=40),
        Figure("processor time", ours_cpu, "%", bare_cpu, max_ratio=2),
        Figure("peak memory", peak_mb, "MB", max_value=80),
    ]
