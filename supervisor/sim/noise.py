"""Makes the sensors as imperfect as a real car's, from a seed.

At a level of 1 the signals disagree about as much as those of a Lincoln MKZ (Kchour/KalmanFilter).
"""

import random
from collections import deque
from typing import Any, NamedTuple

from ..protocol import Acceleration, AngularRates, BrakeInfo, Message, SteeringReport, WheelSpeeds
from .timing import TICK_S

SPEED_DELAY_S = 0.07  # of the steering report's speed, behind the wheel speeds


class _Error(NamedTuple):
    deviation: float
    max_bias: float = 0.0
    counts_pulses: bool = False  # so it reads exactly 0 at rest, and never has the wrong sign


_ERRORS: dict[type, dict[str, _Error]] = {
    SteeringReport: {"speed_mps": _Error(0.015, counts_pulses=True), "torque_nm": _Error(0.1)},
    WheelSpeeds: dict.fromkeys(WheelSpeeds._fields, _Error(0.1, counts_pulses=True)),
    Acceleration: dict.fromkeys(Acceleration._fields, _Error(0.2, max_bias=0.2)),
    AngularRates: dict.fromkeys(AngularRates._fields, _Error(0.005, max_bias=0.005)),
    BrakeInfo: {"acceleration_mps2": _Error(0.1)},
}


class Noise:
    def __init__(self, level: float, seed: int) -> None:
        self._random = random.Random(seed)
        self._errors = {
            kind: [
                (name, level * self._random.uniform(-1, 1) * each.max_bias, level * each.deviation, each)
                for name, each in errors.items()
            ]
            for kind, errors in _ERRORS.items()
            if level
        }
        self._speeds_mps: deque[float] = deque(maxlen=1 + (round(SPEED_DELAY_S / TICK_S) if level else 0))

    def delay_speed(self, speed_mps: float) -> float:
        """Call it once a tick."""
        self._speeds_mps.append(speed_mps)
        return self._speeds_mps[0]

    def add_to(self, message: Any) -> Message:
        changes = {}
        for name, bias, deviation, error in self._errors.get(type(message), ()):
            if (value := getattr(message, name)) is not None:
                noisy = value + self._random.gauss(bias, deviation)
                changes[name] = 0.0 if error.counts_pulses and noisy * value <= 0 else noisy
        result: Message = message._replace(**changes) if changes else message
        return result
