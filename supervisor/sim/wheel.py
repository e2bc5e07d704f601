"""The steering wheel, turned by the kit's servo or by the driver."""

import math
from collections import deque

from .config import END_STOP_DEG
from .timing import TICK_S

# Fitted to two step responses of a Lincoln MKZ (marwasha/mkz_offline, Mcity).
SERVO_DELAY_TICKS = 10
SERVO_GAIN_PER_S = 3.2
SERVO_TOP_RATE_DEGPS = 300.0
RATE_LAG_S = 0.08

# Plausible rather than measured.
COLUMN_FRICTION_NM = 0.5
HAND_RATE_DEGPS_PER_NM = 20.0
ALIGNING_NM_PER_MPS2 = 1.2


class Wheel:
    def __init__(self, angle_deg: float) -> None:
        self.angle_deg = angle_deg
        self.rate_degps = 0.0
        self._targets_deg: deque[float] = deque(maxlen=SERVO_DELAY_TICKS)

    def servo(self, target_deg: float, rate_limit_degps: float) -> None:
        if not self._targets_deg:
            self._targets_deg.extend([self.angle_deg] * SERVO_DELAY_TICKS)
        wanted_degps = SERVO_GAIN_PER_S * (self._targets_deg[0] - self.angle_deg)
        self._targets_deg.append(target_deg)
        limit_degps = min(rate_limit_degps, SERVO_TOP_RATE_DEGPS)
        self._approach(max(-limit_degps, min(limit_degps, wanted_degps)))

    def by_hand(self, torque_nm: float, lateral_accel_mps2: float) -> None:
        """The driver's torque works against the tyres, which centre the wheel of a moving car."""
        self._targets_deg.clear()
        net_nm = torque_nm - ALIGNING_NM_PER_MPS2 * lateral_accel_mps2
        beyond_friction_nm = math.copysign(max(0.0, abs(net_nm) - COLUMN_FRICTION_NM), net_nm)
        self._approach(HAND_RATE_DEGPS_PER_NM * beyond_friction_nm)

    def force(self, rate_degps: float) -> None:
        """Turn at this rate whatever anyone wants."""
        self._targets_deg.clear()
        self._turn(rate_degps)

    def _approach(self, rate_degps: float) -> None:
        self._turn(self.rate_degps + (rate_degps - self.rate_degps) * TICK_S / RATE_LAG_S)

    def _turn(self, rate_degps: float) -> None:
        self.rate_degps = rate_degps
        self.angle_deg += rate_degps * TICK_S
        if abs(self.angle_deg) > END_STOP_DEG:
            self.angle_deg = math.copysign(END_STOP_DEG, self.angle_deg)
            self.rate_degps = 0.0
