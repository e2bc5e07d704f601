"""From a client's steering command to its frame on the car's bus, against a bare python-can forwarder.

The client runs at 50 Hz in a process of its own, and sends three commands a cycle. The buses are local ones,
whose frames carry the time at which they were sent. The audit log is on.
"""

import os
import subprocess
import sys
import tempfile
import time
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from statistics import mean

import can

from dbw_supervisor import Brake, Guard, Steer, Throttle
from dbw_supervisor.assurance.gateway.clients import VendorDriver
from dbw_supervisor.protocol import Id, decode
from dbw_supervisor.runtime.bus.spec import open_bus
from dbw_supervisor.sim import SimulatedCar
from dbw_supervisor.sim.running_car import RunningCar

from .figures import Figure, percentile

DURATION_S = float(os.environ.get("BENCH_SECONDS", "30"))
PERIOD_S = 0.02
WARM_UP_S = 3.0
# A command that no frame has carried by then never will be.
LOST_S = 0.2


def _cycles() -> Iterator[float]:
    """An angle for each cycle, on time. It prints when each after the warm-up was asked for."""
    began_at, asked = time.monotonic(), []
    for index in range(round((WARM_UP_S + DURATION_S) / PERIOD_S)):
        time.sleep(max(began_at + index * PERIOD_S - time.monotonic(), 0))
        angle_deg = abs(index % 200 - 100) / 10
        asked.append(f"{time.time()} {angle_deg}")
        yield angle_deg
    print(*asked[round(WARM_UP_S / PERIOD_S) :], sep="\n")


def guard_client(car: str, audit: str) -> None:
    with Guard.open("local", car, audit=audit) as guard:
        for angle_deg in _cycles():
            if not guard.submit(Steer.from_degrees(angle_deg)) and guard.reset():
                guard.engage()
            guard.submit(Brake(decel_mps2=1))
            guard.submit(Throttle(fraction=0))


def stack(channel: str) -> None:
    driver = VendorDriver()
    with open_bus("local", channel) as bus:
        bus.recv()
        for index, angle_deg in enumerate(_cycles()):
            driver.plan.angle_deg = angle_deg
            for frame in driver.commands(clears=driver.wanted and not driver.enabled):
                bus.send(frame)
            while (report := bus.recv(0)) is not None:
                driver.hear(report)
            if index % 100 == 99:
                driver.enable()


def forwarder(car: str, client: str) -> None:
    with open_bus("local", car) as to_car, open_bus("local", client) as to_client:
        can.Notifier(to_car, [to_client.send])
        for frame in to_client:
            to_car.send(frame)


def _program(name: str, *arguments: str) -> list[str]:
    return [sys.executable, "-m", "benchmarks.command_delay", name, *arguments]


@contextmanager
def _running(command: list[str]) -> Iterator[None]:
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        try:
            yield
        finally:
            process.kill()


def _delays_ms(car: str, client: list[str], between: list[str] | None = None) -> list[float]:
    frames: list[can.Message] = []
    with ExitStack() as parts:
        parts.enter_context(RunningCar(SimulatedCar(), parts.enter_context(open_bus("local", car))))
        listener = parts.enter_context(open_bus("local", car))
        listener.set_filters([{"can_id": Id.STEERING_COMMAND, "can_mask": 0x7FF}])
        parts.callback(can.Notifier(listener, [frames.append]).stop)
        if between:
            parts.enter_context(_running(between))
        asked = subprocess.run(client, stdout=subprocess.PIPE, text=True, check=True).stdout.splitlines()
    times, delays_ms = [frame.timestamp for frame in frames], []
    for asked_at, angle_deg in (map(float, line.split()) for line in asked):
        candidates = frames[bisect_left(times, asked_at) : bisect_left(times, asked_at + LOST_S)]
        carriers = (each for each in candidates if abs(decode(each).angle_deg - angle_deg) < 0.05)
        if (carrier := next(carriers, None)) is not None:
            delays_ms.append((carrier.timestamp - asked_at) * 1000)
    return delays_ms


def run() -> list[Figure]:
    car, client = f"bench-car-{os.getpid()}", f"bench-client-{os.getpid()}"
    with tempfile.TemporaryDirectory() as folder:
        gateway = f"-m dbw_supervisor gateway --vehicle local:{car} --client local:{client} --audit".split()
        bare = _delays_ms(car, _program("stack", client), _program("forwarder", car, client))
        measured = {
            "Guard.open": _delays_ms(car, _program("guard_client", car, f"{folder}/guard.jsonl")),
            "gateway": _delays_ms(car, _program("stack", client), [sys.executable, *gateway, folder]),
        }
    return [
        figure
        for name, ours in measured.items()
        for figure in (
            Figure(f"{name}, commands that reached the car", 100 * len(ours) * PERIOD_S / DURATION_S, "%"),
            Figure(f"{name}, mean delay", mean(ours), "ms", mean(bare)),
            Figure(f"{name}, p99", percentile(ours, 0.99), "ms", percentile(bare, 0.99)),
        )
    ]


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
