"""Has the simulated driver take over and park, when a supervisor that waits to exit calls for it."""

from collections.abc import Iterator
from contextlib import suppress

import can

from ..runtime.bus.backends import spec_of
from ..runtime.bus.simulated_driver import Call, listen_for_calls
from .car import SimulatedCar

BRAKE_TORQUE_NM = 2000.0
# Long enough for each action to show in several reports.
PAUSE_S = 0.3


class Takeover:
    """It always answers a user's interruption. With `unprompted` it answers any wait."""

    def __init__(self, car: SimulatedCar, bus: can.BusABC, *, unprompted: bool) -> None:
        self._car = car
        self._answered = set(Call) if unprompted else {Call.INTERRUPTED}
        self._listener = listen_for_calls(spec_of(bus))
        self._under_way: Iterator[bool] = iter(())

    def step(self) -> None:
        """Call after each step of the car."""
        is_called = self._is_called()
        if not next(self._under_way, False) and is_called:
            self._under_way = self._park()

    def close(self) -> None:
        listener, self._listener = self._listener, None
        if listener is not None:
            listener.close()

    def _is_called(self) -> bool:
        with suppress(BlockingIOError):
            return self._listener is not None and self._listener.recv(32) in self._answered
        return False

    def _park(self) -> Iterator[bool]:
        """Yields for as long as it has more to do."""
        car = self._car
        car.driver.press_brake(BRAKE_TORQUE_NM)
        yield from self._pause()
        while car.speed_mps:
            if not car.driver.brake_torque_nm:  # Its user has told the driver otherwise.
                return
            yield True
        car.driver.shift("park")
        yield from self._pause()
        car.driver.let_go()

    def _pause(self) -> Iterator[bool]:
        until = self._car.now + PAUSE_S
        while self._car.now < until:
            yield True
