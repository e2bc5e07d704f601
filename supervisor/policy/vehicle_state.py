"""The car, as clients and their rules see it."""

from dataclasses import dataclass

from ..protocol import Gear, Side


@dataclass(frozen=True, slots=True, kw_only=True)
class VehicleState:
    """The latest reports. Whatever is unknown, missing or stale is None."""

    speed_mps: float | None = None
    """Negative in reverse."""
    wheel_angle_rad: float | None = None
    steering_torque_nm: float | None = None
    brake_mps2: float | None = None
    """The brake module's output, converted by the policy's calibration where it is a pedal."""
    throttle_fraction: float | None = None
    gear: Gear | None = None
    turn_signal: Side | None = None
    latitude_deg: float | None = None
    longitude_deg: float | None = None
    accel_mps2: float | None = None
    """The change of `speed_mps`, so free of gravity. It is smoothed, and about 0.2 s late."""
    yaw_rate_radps: float | None = None
    """From the car's gyroscope. Left is positive."""
