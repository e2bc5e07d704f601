"""The released home of `RunningCar`, which is now in `dbw_supervisor.sim.running_car`."""

from typing import TYPE_CHECKING

from ..aliases import moved_to

if TYPE_CHECKING:
    from ..sim.running_car import RunningCar
else:
    __getattr__ = moved_to(".sim.running_car", ["RunningCar"])

__all__ = ["RunningCar"]
