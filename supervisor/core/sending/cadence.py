"""Learns when a client sends its commands, so that the frames can follow them. STR-1."""

from collections import deque
from math import inf

from ...protocol import COMMAND_PERIOD_S
from ..sensing.report import NEVER

# The commands of one cycle of a client, such as steering, brake and throttle, come closer together than this.
PAUSE_S = 0.003
# A faster client always has a fresh command for a frame, and a slower one has no pace worth following.
PERIOD_RANGE_S = (0.004, 0.25)
CYCLES_TO_LEARN = 3
CYCLES_REMEMBERED = 7
MARGIN_RANGE_S = (0.0001, 0.004)
OVERDUE_MARGINS = 3
# Three steering commands within this long come at about the pace of the frames, or faster.
BUSY_STEERING_S = 3.5 * COMMAND_PERIOD_S


class Cadence:
    def __init__(self) -> None:
        self._periods_s: deque[float] = deque(maxlen=CYCLES_REMEMBERED)
        self._sizes: deque[int] = deque(maxlen=CYCLES_REMEMBERED)
        self._began_at = self._last_at = NEVER
        self._steered_at = deque([NEVER], maxlen=3)
        self._size = self._full_size = 0
        self._period_s = inf
        """Infinite until the client has been steady for a few cycles."""
        self.margin_s = 0.0
        """By how much a cycle usually misses the time at which it is expected."""
        self.complete_at = NEVER
        """When the latest cycle has all of its commands, or has shown that no more will come."""
        self.next_at = NEVER
        """When the next cycle should be complete."""
        self.overdue_at = NEVER
        """Until then the client has kept its pace. NEVER if it has none to follow."""

    def note_command(self, now: float, *, steers: bool) -> bool:
        """Whether it belongs to a cycle. While steering needs every frame, no other command begins one."""
        if steers:
            self._steered_at.append(now)
        if now - self._last_at > PAUSE_S:
            if not steers and now - self._steered_at[0] < BUSY_STEERING_S:
                return False
            self._end_cycle(now)
        elif now - self._began_at > self._period_s:  # A flood has no cycles.
            self._forget()
        self._size += 1
        self._last_at = now
        self.complete_at = now if self._size >= self._full_size else now + PAUSE_S
        self.next_at = now + self._period_s
        has_pace = PERIOD_RANGE_S[0] <= self._period_s < inf
        self.overdue_at = self.next_at + OVERDUE_MARGINS * self.margin_s if has_pace else NEVER
        return True

    def _end_cycle(self, now: float) -> None:
        self._periods_s.append(now - self._began_at)
        self._sizes.append(self._size)
        self._began_at, self._size = now, 0
        if self._periods_s[-1] > PERIOD_RANGE_S[1]:
            self._forget()
        elif len(self._periods_s) >= CYCLES_TO_LEARN:
            # The extremes are left out, so that one odd cycle changes nothing.
            periods_s = sorted(self._periods_s)
            self._period_s = periods_s[len(periods_s) // 2]
            self.margin_s = min(MARGIN_RANGE_S[0] + periods_s[-2] - periods_s[1], MARGIN_RANGE_S[1])
            self._full_size = sorted(self._sizes)[-2]

    def _forget(self) -> None:
        self._periods_s.clear()
        self._sizes.clear()
        self._period_s = inf
