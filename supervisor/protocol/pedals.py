"""The hardware's limits, and the pedal emulators' maps: piecewise linear, saturating at both ends."""

from itertools import pairwise
from math import isnan

PEDAL_AT_REST = 0.15
MAX_BRAKE_PEDAL = 0.5
MAX_THROTTLE_PEDAL = 0.8
MAX_BRAKE_TORQUE_NM = 3412.0
MAX_DECEL_MPS2 = 10.0
MAX_WHEEL_ANGLE_DEG = 470.0
MAX_WHEEL_RATE_DEGPS = 1000.0
COMMAND_PERIOD_S = 0.02
COMMAND_TIMEOUT_S = 0.1

_Curve = tuple[tuple[float, float], ...]

# Pedal position and Nm, as in Dataspeed's ROS driver. It is far from linear under a light pedal.
_BRAKE: _Curve = (
    (0.175, 0.0),
    (0.184, 4.0),
    (0.208, 108.0),
    (0.211, 519.0),
    (0.234, 521.0),
    (0.246, 816.0),
    (0.283, 1832.0),
    (0.305, 2612.0),
    (0.323, 3316.0),
    (0.326, MAX_BRAKE_TORQUE_NM),
)
_THROTTLE: _Curve = ((0.166, 0.0), (MAX_THROTTLE_PEDAL, 1.0))
_BRAKE_INVERSE: _Curve = tuple((torque_nm, pedal) for pedal, torque_nm in _BRAKE)
_THROTTLE_INVERSE: _Curve = tuple((fraction, pedal) for pedal, fraction in _THROTTLE)


def brake_torque_nm(pedal: float) -> float:
    return _interpolate(_BRAKE, pedal)


def brake_pedal(torque_nm: float) -> float:
    """The pedal for a torque. No torque is the pedal at rest, clear of the point where the brakes bite."""
    return PEDAL_AT_REST if torque_nm <= 0 else _interpolate(_BRAKE_INVERSE, torque_nm)


def throttle_fraction(pedal: float) -> float:
    return _interpolate(_THROTTLE, pedal)


def throttle_pedal(fraction: float) -> float:
    """The pedal for a fraction of full throttle. No throttle is the pedal at rest."""
    return PEDAL_AT_REST if fraction <= 0 else _interpolate(_THROTTLE_INVERSE, fraction)


def _interpolate(curve: _Curve, x: float) -> float:
    if isnan(x):
        raise ValueError("a pedal map cannot convert NaN")
    if x <= curve[0][0]:
        return curve[0][1]
    for (x0, y0), (x1, y1) in pairwise(curve):
        if x < x1:
            return y0 + (y1 - y0) * (x - x0) / (x1 - x0)
    return curve[-1][1]
