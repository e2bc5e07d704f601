"""Keeps a signal over time in bounded memory. Thinning keeps every extreme, so no spike is lost."""

from collections import deque
from itertools import groupby
from operator import itemgetter

Point = tuple[float, float | None]
"""A time and a value. None breaks the line."""

MAX_POINTS = 16_000
GAP_S = 0.5
RECENT_POINTS = 1_500


class Series:
    def __init__(self) -> None:
        self._points: list[Point] = []
        self._recent: deque[Point] = deque(maxlen=RECENT_POINTS)
        self._bucket_s = 1 / 64
        self.thinned = False

    def add(self, time_s: float, value: float | None) -> None:
        if self._recent:
            last_s, last = self._recent[-1]
            if value is None and last is None:
                return
            if last is not None and time_s - last_s > GAP_S:
                self._append((last_s, None))
            time_s = max(time_s, last_s)
        self._append((time_s, value))

    def recent(self, since_s: float) -> list[Point]:
        """Never thinned."""
        return [point for point in self._recent if point[0] >= since_s]

    def points(self) -> list[Point]:
        if self.thinned:
            self._thin()
        return self._points

    def _append(self, point: Point) -> None:
        self._points.append(point)
        self._recent.append(point)
        if len(self._points) > 2 * MAX_POINTS:
            self._thin()

    def _thin(self) -> None:
        self.thinned = True
        while True:
            buckets = groupby(self._points, key=lambda point: point[0] // self._bucket_s)
            self._points = [point for _, bucket in buckets for point in _extremes(list(bucket))]
            if len(self._points) <= MAX_POINTS:
                return
            self._bucket_s *= 2


def _extremes(bucket: list[Point]) -> list[Point]:
    """The lowest, the highest and the last break, in their order."""
    if len(bucket) <= 2:
        return bucket
    values = [(value, index) for index, (_, value) in enumerate(bucket) if value is not None]
    kept = {min(values)[1], max(values, key=itemgetter(0))[1]} if values else set()
    kept.update([index for index, (_, value) in enumerate(bucket) if value is None][-1:])
    return [bucket[index] for index in sorted(kept)]
