"""Finds hard braking in the car's reported speed, whoever or whatever braked."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from statistics import median

from .drive_model import HardBraking
from .series import GAP_S

# Well above an ordinary stop's 2 m/s^2, and reached by any emergency braking, even on a wet road.
THRESHOLD_MPS2 = 3.25
MIN_DURATION_S = 0.5
# The speed's change is taken over this time. It is under MIN_DURATION_S, so a jump in the signal is no event.
WINDOW_S = 0.2
# Braking that eases for less than this, as under ABS, is still the same event.
PAUSE_S = 0.3
# A median of this many reports passes over a wrong one or two.
SMOOTHED_REPORTS = 5

_Sample = tuple[float, float]
"""A time and a speed."""


@dataclass(slots=True)
class _Run:
    first: _Sample
    last: _Sample
    mode: str


class HardBrakingDetector:
    def __init__(self, wall_time: Callable[[float], str | None]) -> None:
        self._wall_time = wall_time
        self.events: list[HardBraking] = []
        self._reports: deque[_Sample] = deque(maxlen=SMOOTHED_REPORTS)
        self._window: deque[_Sample] = deque()
        self._run: _Run | None = None

    def add(self, at_s: float, speed_mps: float, mode: str) -> None:
        reports, window = self._reports, self._window
        if reports and at_s <= reports[-1][0]:
            return
        if reports and at_s - reports[-1][0] > GAP_S:
            self.finish()
            reports.clear()
            window.clear()
        reports.append((at_s, speed_mps))
        window.append((reports[len(reports) // 2][0], median([speed for _, speed in reports])))
        while len(window) > 2 and window[-1][0] - window[1][0] >= WINDOW_S:
            window.popleft()
        (since_s, before_mps), middle, (until_s, after_mps) = window[0], window[len(window) // 2], window[-1]
        if until_s - since_s >= WINDOW_S and before_mps - after_mps >= THRESHOLD_MPS2 * (until_s - since_s):
            self._run = self._run or _Run(middle, middle, mode)
            self._run.last = middle
        elif self._run and middle[0] - self._run.last[0] > PAUSE_S:
            self.finish()

    def finish(self) -> None:
        run, self._run = self._run, None
        if run is not None:
            (start_s, from_mps), (end_s, to_mps) = run.first, run.last
            if end_s - start_s >= MIN_DURATION_S and from_mps - to_mps >= THRESHOLD_MPS2 * MIN_DURATION_S:
                wall_time = self._wall_time(start_s)
                self.events.append(
                    HardBraking(start_s, wall_time, end_s - start_s, from_mps, to_mps, run.mode)
                )
