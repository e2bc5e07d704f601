"""Measures how long something has been true, whether it is stuck, and how large it has lately been."""

import math
from collections import deque

# Times are sums of periods, so five of 0.02 may fall just short of 0.1.
SLACK_S = 1e-6


class Debounce:
    """Passes a condition on only once it has held without a break."""

    def __init__(self, needed_s: float) -> None:
        self._needed_s = needed_s - SLACK_S
        self._true_from = math.inf

    def update(self, condition: bool, now: float) -> bool:
        if not condition:
            self._true_from = math.inf
            return False
        if self._true_from == math.inf:
            self._true_from = now + self._needed_s
        return now >= self._true_from


class Stuck:
    """Whether a signal has kept exactly its value while the car, by another signal, has moved on."""

    def __init__(self, margin: float) -> None:
        self._margin = margin
        self._value: object = None
        self._other = 0.0
        self.is_stuck = False

    def update(self, value: object, other: float, *, compares: bool = True) -> bool:
        if value != self._value:
            self._value, self._other, self.is_stuck = value, other, False
        elif compares and abs(other - self._other) > self._margin:
            self.is_stuck = True
        return self.is_stuck


class Recent:
    """The values of the last while."""

    def __init__(self, window_s: float) -> None:
        self._window_s = window_s
        self._times: deque[float] = deque()
        self.values: deque[float] = deque()

    def add(self, value: float, now: float) -> None:
        """The newest value that has left the window stays, since it was still in force at its start."""
        times = self._times
        times.append(now)
        self.values.append(value)
        while times[0] < now and times[1] <= now - self._window_s + SLACK_S:
            times.popleft()
            self.values.popleft()

    @property
    def slope(self) -> float:
        """Per second, from the oldest value to the newest."""
        span_s = self._times[-1] - self._times[0]
        return (self.values[-1] - self.values[0]) / (span_s if span_s > self._window_s else self._window_s)
