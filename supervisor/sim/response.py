"""How a car answers its pedals: how strongly, and how late.

The strengths are fitted to a Lincoln MKZ's calibration table, measured up to 10 m/s
(DataspeedInc/apollo, `mkz_example`). Accelerations are along the gear's direction, on a level road.
"""

import math
from collections import deque

from .timing import TICK_S

THROTTLE_GAIN_MPS2 = 17.0  # per unit of throttle, until the power limits it
FULL_POWER_W_PER_KG = 50.0
MAX_THROTTLE_MPS2 = 3.45
LAUNCH_SHARE = 0.62  # of the throttle's effect that a standing car has
LAUNCH_ENDS_MPS = 2.4
CREEP_MPS2 = 0.48
ENGINE_BRAKING_MPS2 = 0.15
CREEP_FADES_MPS = 2.2
ROLLING_DRAG_MPS2 = 0.1
AIR_DRAG_PER_M = 0.00025  # Plausible: the table ends before it matters.

# A pedal brakes harder than in proportion to its torque once it is pressed firmly.
FIRM_PEDAL_FROM_MPS2 = 2.6
FIRM_PEDAL_EXTRA = 0.39

_KNEE = 4  # How sharply the throttle's effect levels off.
_DEAD_TIME_SHARE = 0.2
_SETTLED = 1e-4


def _gain_mps2(speed_mps: float) -> float:
    return min(THROTTLE_GAIN_MPS2, FULL_POWER_W_PER_KG / max(abs(speed_mps), 1.0))


def _ceiling_mps2(speed_mps: float) -> float:
    return MAX_THROTTLE_MPS2 * min(1.0, LAUNCH_SHARE + (1 - LAUNCH_SHARE) * abs(speed_mps) / LAUNCH_ENDS_MPS)


def throttle_mps2(fraction: float, speed_mps: float) -> float:
    """What the throttle adds to the idling engine."""
    demand = fraction * _gain_mps2(speed_mps) / MAX_THROTTLE_MPS2
    return _ceiling_mps2(speed_mps) * demand / math.pow(1 + demand**_KNEE, 1 / _KNEE)


def throttle_for(accel_mps2: float, speed_mps: float) -> float:
    """The inverse of `throttle_mps2`, from 0 to 1."""
    share = max(0.0, accel_mps2) / _ceiling_mps2(speed_mps)
    if share >= 1:
        return 1.0
    demand = share / math.pow(1 - share**_KNEE, 1 / _KNEE)
    return min(1.0, demand * MAX_THROTTLE_MPS2 / _gain_mps2(speed_mps))


def idle_mps2(speed_mps: float) -> float:
    """An idling engine in gear pushes a slow car and holds back a fast one."""
    fading = math.exp(-max(0.0, speed_mps) / CREEP_FADES_MPS)
    return (CREEP_MPS2 + ENGINE_BRAKING_MPS2) * fading - ENGINE_BRAKING_MPS2


def drag_mps2(speed_mps: float) -> float:
    return ROLLING_DRAG_MPS2 + AIR_DRAG_PER_M * speed_mps * speed_mps


def pedal_braking_mps2(nominal_mps2: float) -> float:
    """What a brake pedal achieves, given its torque over the car's Nm per m/s^2."""
    return nominal_mps2 + FIRM_PEDAL_EXTRA * max(0.0, nominal_mps2 - FIRM_PEDAL_FROM_MPS2)


class Lag:
    """A dead time and two equal first-order stages, which together delay a slow signal by `lag_s`.

    It starts settled on its first input, or on `at_least` if that is more.
    """

    def __init__(self, lag_s: float, at_least: float = 0.0) -> None:
        self._dead_ticks = round(lag_s * _DEAD_TIME_SHARE / TICK_S)
        self._share = TICK_S / (TICK_S + max(0.0, lag_s - self._dead_ticks * TICK_S) / 2)
        self._inputs: deque[float] = deque()
        self._middle = self.value = at_least
        self._started = False

    def follow(self, target: float) -> float:
        if not self._started:
            self._started = True
            self._middle = self.value = max(self.value, target)
            self._inputs.extend([self.value] * self._dead_ticks)
        self._inputs.append(target)
        delayed = self._inputs.popleft()
        self._middle += (delayed - self._middle) * self._share
        self.value += (self._middle - self.value) * self._share
        if abs(self.value - delayed) + abs(self._middle - delayed) < _SETTLED:
            self._middle = self.value = delayed
        return self.value
