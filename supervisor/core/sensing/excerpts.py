"""Names the fields that the core reads of the car's own reports. No others are decoded."""

from typing import NamedTuple

from ...protocol import ParkingBrake


class ForwardAcceleration(NamedTuple):
    """Of `protocol.Acceleration`."""

    longitudinal_mps2: float | None


class BrakeFlags(NamedTuple):
    """Of `protocol.BrakeInfo`."""

    stationary: bool
    parking_brake: ParkingBrake
    abs_active: bool
    stability_active: bool
    traction_active: bool
