"""Tells from the client's CLEARs how long its request to engage has been waiting. GW-6.

The vendor's driver keeps a request for as long as the driver overrides, and repeats CLEAR all that time.
"""

from .enables import NEVER

MAX_WAIT_S = 1.0
# The vendor's driver repeats CLEAR every 50 ms. A longer pause than this ends a run.
RUN_GAP_S = 0.5


class ClearRun:
    def __init__(self, listening_since: float) -> None:
        self._last_at = listening_since  # A run that is under way by then is of unknown age.
        self._began_at = NEVER
        self._is_heard = False

    def hear(self, now: float, *, is_late: bool, is_held_at_rest: bool) -> None:
        """A request does not age while the driver's foot holds the car: lifting it is the hand-over."""
        # The pause before a late frame may have been ours.
        is_new = now - self._last_at > RUN_GAP_S and not is_late
        if is_new or (is_held_at_rest and now - self._began_at <= MAX_WAIT_S):
            self._began_at = now
        self._last_at, self._is_heard = now, True

    def hear_none(self) -> None:
        """A full frame without CLEAR. During a run the vendor's have it, so none was under way unseen."""
        if not self._is_heard:
            self._last_at = NEVER

    def is_old(self, enabled_at: float) -> bool:
        """Whether an EN at that time ends a run that has waited too long."""
        is_under_way = self._is_heard and enabled_at - self._last_at <= RUN_GAP_S
        return is_under_way and enabled_at - self._began_at > MAX_WAIT_S

    def end(self) -> None:
        self._last_at, self._is_heard = NEVER, False
