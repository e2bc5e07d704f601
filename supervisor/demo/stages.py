"""Where the story plays: in simulated time, or in real time with a `Guard` on a virtual bus."""

import gc
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import can

from ..assurance.rig import Rig
from ..audit import AuditedSupervisor
from ..core import Transition
from ..policy import load_policy
from ..protocol import COMMAND_PERIOD_S
from ..recordings import format_candump
from ..runtime.guard.guard import Guard
from ..sim import CarConfig, SimulatedCar
from ..sim.running_car import RunningCar

POLICY = "watchdog"
# Firmware with the ALERT bit: under the watchdog policy, nothing else can make a stop audible.
CAR = CarConfig.mkz(steering_firmware="2.6.0")


@dataclass(frozen=True)
class Stage:
    guard: Guard | Rig
    subscribe: Callable[[Callable[[Transition], object]], object]
    do: Callable[[Callable[[SimulatedCar], Any]], Any]
    """Acts on the car, or looks at it."""
    wait_a_period: Callable[[], None]
    clock: Callable[[], float]

    @property
    def now(self) -> float:
        return self.clock()


@contextmanager
def simulated_stage(audit: Path, bus_log: Path) -> Iterator[Stage]:
    epoch_s = time.time()
    elapsed_s = [0.0]
    core = AuditedSupervisor(
        load_policy(POLICY), audit, wall_clock=lambda: epoch_s + elapsed_s[0], simulated=True
    )
    rig = Rig(car=CAR, core=core)

    def wait_a_period() -> None:
        rig.run(COMMAND_PERIOD_S)
        elapsed_s[0] = rig.now

    try:
        yield Stage(rig, core.subscribe, lambda action: action(rig.car), wait_a_period, lambda: rig.now)
        core.shutdown(rig.now)
        rig.run_until(lambda: core.can_exit, 2.0)
    finally:
        core.close()
        _write_candump(bus_log, ((epoch_s + each.time_s, each.frame) for each in rig.wire))


@contextmanager
def real_time_stage(audit: Path, bus_log: Path) -> Iterator[Stage]:
    channel, started_s = f"demo-{uuid.uuid4()}", time.monotonic()
    with ExitStack() as stack:
        # The guard is on a thread, and one full collection of a large heap would stall it.
        gc.freeze()
        stack.callback(gc.unfreeze)
        tap, car_bus, guard_bus = (stack.enter_context(can.Bus(channel, "virtual")) for _ in range(3))
        heard = iter(lambda: tap.recv(0), None)
        stack.callback(_write_candump, bus_log, ((frame.timestamp, frame) for frame in heard))
        running = stack.enter_context(RunningCar(SimulatedCar(CAR), car_bus))
        guard = stack.enter_context(Guard(guard_bus, POLICY, audit))
        # However the story ends, the guard will not let go of an armed kit until the car is parked.
        stack.callback(running.do, _park)
        yield Stage(
            guard,
            guard.subscribe,
            running.do,
            lambda: time.sleep(COMMAND_PERIOD_S),
            lambda: time.monotonic() - started_s,
        )


def _park(car: SimulatedCar) -> None:
    if car.gear == "park":
        return
    car.driver.press_brake(3000)
    if car.speed_mps == 0:
        car.driver.shift("park")
    else:
        car.at(car.now + 0.1, lambda: _park(car))


def _write_candump(path: Path, frames: Iterable[tuple[float, can.Message]]) -> None:
    with path.open("x", encoding="ascii") as file:
        file.writelines(format_candump(time_s, "can0", frame) + "\n" for time_s, frame in frames)
