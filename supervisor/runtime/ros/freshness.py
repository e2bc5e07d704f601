"""Tells how long a frame waited in ROS's queues, and when a topic's frames have ended. BUS-5, RUN-4.

A stamp can only make a frame older here. The supervisor still times every report by its own clock.
"""

import math
from enum import IntEnum

# What two clocks may drift apart in a second, with a wide margin.
DRIFT = 0.001
# The kit reports 50 times a second. ROS itself notices a killed node only after some 20 s.
SILENCE_S = 1.0
MAX_CLOCKS = 64


class TopicFault(IntEnum):
    """Numbered above every CAN id, so that it can travel among the frames."""

    VANISHED = 0xFFFF_FF00
    LATE = 0xFFFF_FF01

    def describe(self, topic: str) -> str:
        if self is TopicFault.VANISHED:
            return f"the publisher of {topic} has gone, or has fallen silent; start its node again"
        return (
            f"the frames on {topic} are stale when they arrive; lighten the load, "
            "and if they come from another machine, synchronise the clocks"
        )


class FrameAges:
    def __init__(self) -> None:
        self._quickest: dict[str, tuple[float, float]] = {}

    def age_s(self, source: str, stamped_at: float, published_at: float, now: float) -> float:
        """From a header's stamp, the middleware's stamp and the wall clock. A stamp of 0 was never set.

        The middleware's counts as it is, and one from the future proves nothing. The header's shows a queue
        before the publisher, such as a bridge from ROS 1. It may be on any clock, so it is compared with the
        quickest frame from its source.
        """
        age_s = abs(now - published_at) if published_at else 0.0
        if not stamped_at:
            return age_s
        delay_s = now - stamped_at
        least_s, noted_at = self._quickest.pop(source, (delay_s, now))
        least_s = min(delay_s, least_s + DRIFT * abs(now - noted_at))
        if len(self._quickest) < MAX_CLOCKS:
            self._quickest[source] = least_s, now
        return max(age_s, delay_s - least_s)


class TopicWatch:
    """Reports each loss of a topic once. Nothing is lost until something has been heard."""

    def __init__(self, *, is_periodic: bool) -> None:
        self._silence_s = SILENCE_S if is_periodic else math.inf
        self._heard_at: float | None = None
        self._late_since: float | None = None

    def hear(self, now: float, *, is_fresh: bool) -> None:
        self._heard_at = now
        if is_fresh:
            self._late_since = None
        elif self._late_since is None:
            self._late_since = now

    def review(self, now: float, publishers: int) -> TopicFault | None:
        if self._heard_at is None:
            return None
        if not publishers or now - self._heard_at >= self._silence_s:
            fault = TopicFault.VANISHED
        elif self._late_since is not None and self._heard_at - self._late_since >= SILENCE_S:
            fault = TopicFault.LATE
        else:
            return None
        self._heard_at = self._late_since = None
        return fault
