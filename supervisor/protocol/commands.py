"""What a client sends to the kit. Left is positive.

`count` is None in a frame too short to hold it. `from_ulc` says that one of the ULC's marker bits is set.
"""

from typing import NamedTuple

from .codes import Gear, PedalUnit, Side


class BrakeCommand(NamedTuple):
    """`value` is in Nm for the torque units, in m/s^2 for DECEL, and otherwise a fraction from 0 to 1."""

    value: float = 0.0
    unit: PedalUnit | None = PedalUnit.NONE
    enable: bool = False
    clear: bool = False
    ignore: bool = False
    count: int | None = 0  # type: ignore[assignment]  # hides tuple.count
    from_ulc: bool = False
    brake_lights: bool = False
    auto_brake_lights: bool = False


class ThrottleCommand(NamedTuple):
    """`value` is a fraction from 0 to 1. The units are NONE, PEDAL and PERCENT."""

    value: float = 0.0
    unit: PedalUnit | None = PedalUnit.NONE
    enable: bool = False
    clear: bool = False
    ignore: bool = False
    count: int | None = 0  # type: ignore[assignment]  # hides tuple.count
    from_ulc: bool = False


class SteeringCommand(NamedTuple):
    """A wheel angle, or a torque if `torque_nm` is given.

    A `rate_degps` of None is raw 0, which selects 500 deg/s. A number is rounded down, but never to raw 0.
    `alert` is sent only to firmware that has it.
    """

    angle_deg: float | None = 0.0
    torque_nm: float | None = None
    rate_degps: float | None = None
    enable: bool = False
    clear: bool = False
    ignore: bool = False
    quiet: bool = False
    alert: bool = False
    count: int | None = 0  # type: ignore[assignment]  # hides tuple.count
    from_ulc: bool = False


class GearCommand(NamedTuple):
    gear: Gear | None = None
    clear: bool = False
    from_ulc: bool = False


class TurnSignalCommand(NamedTuple):
    side: Side | None = None


class UlcCommand(NamedTuple):
    """A speed with a yaw rate, or with a curvature if `curvature_per_m` is given."""

    speed_mps: float = 0.0
    yaw_rate_radps: float | None = 0.0
    curvature_per_m: float | None = None
    pedals: bool = False
    steering: bool = False
    shift: bool = False
    leave_park: bool = False
    clear: bool = False


class UlcConfig(NamedTuple):
    """None is raw 0, which selects the kit's own limit. A number is rounded down, but never to raw 0."""

    accel_mps2: float | None = None
    decel_mps2: float | None = None
    lateral_accel_mps2: float | None = None
    yaw_accel_radps2: float | None = None
