"""A simulated Dataspeed kit in a simulated car.

It is written from the datasheets and shares only `protocol` with the supervisor, so that it can
check the supervisor independently.
"""

from .car import SimulatedCar
from .config import CarConfig

__all__ = ["CarConfig", "SimulatedCar"]
