"""GW-2, GW-4, GW-6. The history of the client's EN bits, counts and CLEARs. Nothing is decided here."""

import math
from dataclasses import dataclass

from ...policy import Command, Policy, Reason
from ...protocol import COMMAND_TIMEOUT_S
from . import reasons
from .requests import AxisRequest

NEVER = -math.inf
# After this much silence the sender may be another program.
NEW_CLIENT_S = 1.0
MAX_CLEAR_RUN_S = 1.0
# The vendor's driver repeats CLEAR every 50 ms. A longer pause than this ends a run.
CLEAR_RUN_GAP_S = 0.5

# In the order in which waiting commands are submitted: the brake comes first.
AXIS_AND_OWNER = {
    "brake": ("pedals", "direct"),
    "throttle": ("pedals", "direct"),
    "steering": ("steering", "direct"),
    "ULC pedals": ("pedals", "ulc"),
    "ULC steering": ("steering", "ulc"),
}


@dataclass
class Enable:
    """One EN bit of the client's."""

    name: str
    axis: str
    is_owned: bool
    """The policy gives this to the client."""
    is_high: bool | None = None
    """None until a frame has shown it, so that an EN which was high all along is no edge."""
    heard_at: float = NEVER
    low_at: float = NEVER
    has_risen: bool = False
    """In the request that is being gathered."""
    is_obeyed: bool = False
    waiting: Command | None = None
    """The newest command, if it has not been submitted."""
    flaw: Reason | None = None
    """Why the last frame cannot be obeyed."""
    submitted_at: float = NEVER
    _count: int | None = None
    _counted_at: float | None = None

    def hear(self, wish: AxisRequest, now: float) -> None:
        if now - self.heard_at > NEW_CLIENT_S and not self.is_obeyed:
            self._count = self._counted_at = None
        if wish.enable:
            self.is_high = True
        else:
            self.fall(now)
        if wish.enable or not wish.is_short:  # A bare CLEAR does not show that the client uses this module.
            self.heard_at = now
        self.flaw = wish.command if isinstance(wish.command, Reason) else None
        is_new = self._follow_count(wish.counter, now)
        if wish.command is None or isinstance(wish.command, Reason):
            self.waiting = None
        elif is_new:
            self.waiting = wish.command
        elif self._counted_at is not None and now - self._counted_at >= COMMAND_TIMEOUT_S:
            self.waiting, self.flaw = None, reasons.stuck_count(self.name)

    def fall(self, now: float) -> None:
        self.is_high, self.low_at = False, now

    def is_low(self, now: float) -> bool:
        """A low from before a silence may have been another program's, so it makes no edge."""
        return self.is_high is False and now - self.low_at <= NEW_CLIENT_S

    def _follow_count(self, count: int | None, now: float) -> bool:
        """Whether the frame is new. Until COUNT first changes, the client is taken not to use it."""
        has_changed = None not in (count, self._count) and count != self._count
        if count is not None:
            self._count = count
        if has_changed:
            self._counted_at = now
        return has_changed or self._counted_at is None


def enables_of(policy: Policy) -> dict[str, Enable]:
    return {
        name: Enable(name, axis, is_owned=getattr(policy.axes, axis) == owner)
        for name, (axis, owner) in AXIS_AND_OWNER.items()
    }


class ClearRun:
    """The vendor's driver keeps a request waiting for as long as it must. Its CLEARs show for how long."""

    def __init__(self, listening_since: float) -> None:
        self._last_at = listening_since  # A run that is under way by then is of unknown age.
        self._began_at = NEVER
        self._awaits_enable = False

    def hear(self, now: float, *, is_late: bool) -> None:
        """The pause before a frame that has waited may have been ours, so it begins no new run."""
        if now - self._last_at > CLEAR_RUN_GAP_S and not is_late:
            self._began_at = now
        self._last_at, self._awaits_enable = now, True

    def hear_none(self) -> None:
        """A full frame without CLEAR. During a run the vendor's have it, so none was under way unseen."""
        if not self._awaits_enable:
            self._last_at = NEVER

    def end(self, enabled_at: float) -> bool:
        """An EN has followed. Whether it came too late."""
        is_late = self._awaits_enable and enabled_at - self._began_at > MAX_CLEAR_RUN_S
        self._last_at, self._awaits_enable = NEVER, False
        return is_late
