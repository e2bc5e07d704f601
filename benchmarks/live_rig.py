"""A simulated car in real time, which is also the slcan adapter of the programs under measurement."""

import os
import select
import subprocess
import sys
import time
import tty
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import can

from dbw_supervisor.sim import CarConfig, SimulatedCar

PROGRAMS = Path(__file__).with_name("live_programs.py")


class Adapter:
    """Our end of one program's pseudo-terminal."""

    def __init__(self, master: int, process: subprocess.Popen[bytes]) -> None:
        self.master, self.process = master, process
        self.is_open = False
        self._partial = b""

    def write(self, frames: list[can.Message]) -> None:
        lines = (f"t{each.arbitration_id:03X}{len(each.data)}{each.data.hex().upper()}\r" for each in frames)
        if self.is_open and frames:
            with suppress(BlockingIOError):
                os.write(self.master, "".join(lines).encode())

    def read(self) -> list[can.Message]:
        *lines, self._partial = (self._partial + os.read(self.master, 4096)).split(b"\r")
        self.is_open |= b"O" in lines
        return [
            can.Message(
                arbitration_id=int(line[1:4], 16), data=bytes.fromhex(line[5:].decode()), is_extended_id=False
            )
            for line in lines
            if line.startswith(b"t")
        ]


@contextmanager
def plugged(program: str, *arguments: str) -> Iterator[Adapter]:
    """Starts one of `live_programs` on an adapter of its own."""
    master, slave = os.openpty()
    tty.setraw(slave)
    os.set_blocking(master, False)
    command = [sys.executable, str(PROGRAMS), program, os.ttyname(slave), *arguments]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        try:
            yield Adapter(master, process)
        finally:
            process.kill()  # A guard's own process then finds its bus gone, and ends.
            os.close(master)
            os.close(slave)


class LiveCar:
    """Every adapter hears the car's full bus. The car hears only the first."""

    def __init__(self, *adapters: Adapter) -> None:
        self.car = SimulatedCar(CarConfig.mkz(gear="drive", speed_mps=10))
        self._adapters = {adapter.master: adapter for adapter in adapters}
        self._commander = adapters[0]

    def transmit(self) -> tuple[float, list[can.Message]]:
        """The reports due now, and when their writing began."""
        frames = self.car.step(time.monotonic())
        began_at = time.monotonic()
        for adapter in self._adapters.values():
            adapter.write(frames)
        return began_at, frames

    def listen(self) -> list[tuple[float, Adapter, can.Message]]:
        """Each frame heard until the car's next tick, with its time."""
        heard = []
        while (wait_s := self.car.next_deadline - time.monotonic()) > 0 or not heard:
            readable = select.select(list(self._adapters), [], [], max(wait_s, 0))[0]
            now = time.monotonic()
            heard += [
                (now, self._adapters[fd], frame) for fd in readable for frame in self._adapters[fd].read()
            ]
            if wait_s <= 0:
                break
        for now, adapter, frame in heard:
            if adapter is self._commander:
                self.car.receive(frame, now)
        return heard
