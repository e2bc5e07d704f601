"""A simulated car on a real bus, in real time."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import TracebackType
from typing import TypeVar

import can

from . import SimulatedCar
from .takeover import Takeover

Result = TypeVar("Result")

# Lateness beyond this is dropped from the car's clock instead of being made up.
MAX_LATENESS_S = 0.02
SEND_TIMEOUT_S = 0.01
MAX_FRAMES_PER_TURN = 500


class RunningCar:
    """Runs `car` on a thread for the length of a `with` block. The bus stays the caller's to shut down.

    The car's clock goes on from where it stood (0 for a new car) and stands still while the thread is
    stalled or paused. So a late thread causes no false command timeout and no burst of reports.
    `on_step(car)` is called on the car's thread after each step, and must not block.

    On a `virtual` or `local` bus, the driver takes over and parks at Ctrl-C in a program whose supervisor
    waits to exit. With `takes_over`, the driver does so as soon as the supervisor waits.
    """

    def __init__(
        self,
        car: SimulatedCar,
        bus: can.BusABC,
        *,
        on_step: Callable[[SimulatedCar], object] | None = None,
        takes_over: bool = False,
    ) -> None:
        self.car = car
        self.send_errors = 0
        self.receive_errors = 0
        self.last_bus_error: Exception | None = None
        self._bus = bus
        self._on_step = on_step
        self._takes_over = takes_over
        self._lock = threading.RLock()
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="simulated-car", daemon=True)
        self._failure: Exception | None = None
        self._epoch = 0.0

    def __enter__(self) -> "RunningCar":
        self._epoch = time.monotonic() - self.car.now
        self._takeover = Takeover(self.car, self._bus, unprompted=self._takes_over)
        self._thread.start()
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        self._stopping.set()
        self._thread.join()
        self._takeover.close()
        if self._failure is not None:
            raise self._failure

    @property
    def alive(self) -> bool:
        """False once a scripted action or `on_step` has raised. Leaving the block raises that error."""
        return self._thread.is_alive()

    @contextmanager
    def paused(self) -> Iterator[SimulatedCar]:
        """Hold the car still to act on it. It sends no reports meanwhile, so be brief."""
        with self._lock:
            yield self.car

    def do(self, action: Callable[[SimulatedCar], Result]) -> Result:
        with self.paused() as car:
            return action(car)

    def _run(self) -> None:
        try:
            while not self._stopping.is_set():
                self._turn()
        except Exception as error:
            self._failure = error

    def _turn(self) -> None:
        with self._lock:
            wait_s = self.car.next_deadline - (time.monotonic() - self._epoch)
        heard = self._listen(max(0.0, wait_s))
        with self._lock:
            now = self._car_time()
            for frame in heard:
                self.car.receive(frame, now)
            due = self.car.step(now)
            self._takeover.step()
            if self._on_step is not None:
                self._on_step(self.car)
        for frame in due:
            self._send(frame)

    def _car_time(self) -> float:
        now, deadline = time.monotonic() - self._epoch, self.car.next_deadline
        if now - deadline <= MAX_LATENESS_S:
            return now
        self._epoch += now - deadline
        return deadline

    def _listen(self, wait_s: float) -> list[can.Message]:
        """Wait for one frame, then take whatever else is queued."""
        heard: list[can.Message] = []
        try:
            while len(heard) < MAX_FRAMES_PER_TURN:
                frame = self._bus.recv(0.0 if heard else wait_s)
                if frame is None:
                    break
                heard.append(frame)
        except Exception as error:  # Backends raise whatever their drivers do.
            self.receive_errors += 1
            self.last_bus_error = error
            self._stopping.wait(wait_s)
        return heard

    def _send(self, frame: can.Message) -> None:
        try:
            self._bus.send(frame, SEND_TIMEOUT_S)
        except Exception as error:
            self.send_errors += 1
            self.last_bus_error = error
