"""Keeps the history of the client's EN bits, and says what it shows. The chart decides. GW-2, GW-3, GW-4."""

import math

from ...policy import Brake, Command, Policy, Reason, Throttle
from ...protocol import COMMAND_PERIOD_S, COMMAND_TIMEOUT_S
from . import reasons
from .requests import AxisRequest

NEVER = -math.inf
# After this much silence the sender may be another program, and an EN that was last seen low says nothing.
SILENCE_S = 1.0
# A frame is overdue after this many of its stream's intervals.
OVERDUE_INTERVALS = 1.5
# The other pedal's frame is awaited for longer, since giving up on it releases the car.
AWAITED_INTERVALS = 3.0
# Two pedals that have been sent together for longer than this are two streams, not one taking over.
PEDAL_OVERLAP_S = 0.1

# In the order in which commands are submitted: the brake comes first.
AXIS_AND_OWNER = {
    "brake": ("pedals", "direct"),
    "throttle": ("pedals", "direct"),
    "steering": ("steering", "direct"),
    "ULC pedals": ("pedals", "ulc"),
    "ULC steering": ("steering", "ulc"),
}
AT_REST: dict[str, Command] = {"brake": Brake(decel_mps2=0.0), "throttle": Throttle(fraction=0.0)}


class Count:
    """GW-4. One module's COUNT. Until it first changes, the client is taken not to use it."""

    def __init__(self) -> None:
        self._value: int | None = None
        self._changed_at: float | None = None
        self._heard_at = NEVER

    def is_new(self, value: int | None, now: float) -> bool:
        if now - self._heard_at > SILENCE_S:
            self._value = self._changed_at = None
        has_changed = None not in (value, self._value) and value != self._value
        if value is not None:
            self._value, self._heard_at = value, now
        if has_changed:
            self._changed_at = now
        return has_changed or self._changed_at is None

    def is_stuck(self, now: float) -> bool:
        return self._changed_at is not None and now - self._changed_at >= COMMAND_TIMEOUT_S


class Enable:
    """One EN bit of the client's, and the stream of commands that carries it."""

    def __init__(self, name: str, timeout_s: float) -> None:
        self.name, self._timeout_s, self._count = name, timeout_s, Count()
        self.submitted_at = NEVER
        self.forget()

    def forget(self) -> None:
        """As if it had never been sent."""
        self.is_high = False
        self.is_resting = False
        """Low in its last two frames."""
        self.heard_at = self.low_at = self.sent_since = NEVER
        self.command: Command | None = None
        self.is_waiting = False
        """The command has yet to be submitted."""
        self.flaw: Reason | None = None
        """Why the last frame cannot be obeyed."""
        self._interval_s: float | None = None

    def hear(self, request: AxisRequest, now: float) -> None:
        if request.enable or not request.is_short:  # A bare CLEAR is no stream of commands.
            self._follow_stream(now)
        is_new = self._count.is_new(request.counter, now)
        if request.command is None:
            self.fall(now)
            return
        self.is_high, self.is_resting, self.flaw = True, False, None
        if isinstance(request.command, Reason):
            self.reject(request.command)
        elif is_new:
            self.command, self.is_waiting = request.command, True
        elif self._count.is_stuck(now):
            self.reject(reasons.stuck_count(self.name))

    def fall(self, now: float) -> None:
        if self.is_high:
            self.rest()
        self.is_resting, self.is_high, self.low_at, self.flaw = not self.is_high, False, now, None

    def rest(self) -> None:
        """Once only: a stream of EN=0 must not keep its axis fresh."""
        self.command, self.is_waiting = AT_REST.get(self.name), True

    def reject(self, flaw: Reason) -> None:
        self.command, self.flaw = None, flaw

    def is_sent(self, now: float) -> bool:
        return now - self.heard_at < self._timeout_s

    def is_sent_high(self, now: float) -> bool:
        return self.is_high and self.is_sent(now)

    def is_overdue(self, now: float, intervals: float = OVERDUE_INTERVALS) -> bool:
        """Whether a stream has missed a frame. It shows before the supervisor's own timeout can."""
        patience_s = min(intervals * (self._interval_s or math.inf), 0.75 * self._timeout_s)
        return self.heard_at != NEVER and now - self.heard_at > patience_s

    def _follow_stream(self, now: float) -> None:
        if self.is_sent(now):  # The longest recent gap, so that a burst does not pass for the stream's rate.
            self._interval_s = max(now - self.heard_at, 0.9 * (self._interval_s or 0.0), COMMAND_PERIOD_S)
        else:
            self.sent_since, self._interval_s = now, None
        self.heard_at = now


class Enables:
    """All of the client's ENs. An axis has one, but for direct pedals, which have two."""

    def __init__(self, policy: Policy, now: float) -> None:
        self.by_name = {name: Enable(name, policy.timing.command_timeout_s) for name in AXIS_AND_OWNER}
        self._axes: dict[str, list[Enable]] = {}
        for name, (axis, owner) in AXIS_AND_OWNER.items():
            if getattr(policy.axes, axis) == owner:
                self._axes.setdefault(axis, []).append(self.by_name[name])
        self.owned = [each for axis in self._axes.values() for each in axis]
        """Those that the policy gives to the client."""
        self.brake, self.throttle = self.by_name["brake"], self.by_name["throttle"]
        self._other_pedal = {self.brake: self.throttle, self.throttle: self.brake}
        self.silent_since = now
        """Silence before this does not count as EN low."""
        self._awaited: Enable | None = None

    def hear(self, request: AxisRequest, now: float) -> Enable:
        enable = self.by_name[request.name]
        has_changed = enable.is_high != request.enable
        enable.hear(request, now)
        if self._awaited is enable:
            self._awaited = None
        if has_changed and enable in self.owned and (other := self._other_pedal.get(enable)):
            if not other.is_sent(now) and not request.enable:
                other.is_high = False  # A client that sends one pedal at a time cannot lower both.
            elif other.is_resting:
                self._awaited = other  # The two may be changing together, a frame apart.
        return enable

    def review_pedals(self, now: float) -> None:
        """A pedal whose stream ends as the other's begins has been given up, not lost."""
        for old, new in self._other_pedal.items():
            began_at_its_end = new.sent_since > max(old.sent_since, old.heard_at - PEDAL_OVERLAP_S)
            if began_at_its_end and old.is_overdue(now):
                old.forget()
                old.rest()
                new.is_waiting = True  # The supervisor allowed no throttle while the brake stood.

    def fall(self, now: float) -> None:
        for enable in self.by_name.values():
            enable.fall(now)

    def forget(self, now: float) -> None:
        self.silent_since = now
        for enable in self.by_name.values():
            enable.forget()

    def forget_unsent(self, now: float) -> None:
        for enable in self.owned:
            if not enable.is_sent(now):
                enable.forget()

    def any_high(self, now: float) -> bool:
        return any(each.is_sent_high(now) for each in self.by_name.values())

    def heard_high_after(self, time_s: float) -> bool:
        return any(each.is_high and each.heard_at > time_s for each in self.by_name.values())

    def steering_high(self, now: float) -> bool:
        return any(each.is_sent_high(now) for each in self._axes.get("steering", ()))

    def axes_not_high(self, now: float) -> list[str]:
        return [
            name
            for name, axis in self._axes.items()
            if self._is_in_doubt(axis, now) or not any(each.is_sent_high(now) for each in axis)
        ]

    def axis_dropped(self, now: float) -> bool:
        """Silence is no drop: a crash looks the same, and must end in a stop."""
        return any(
            not (any(each.is_high for each in axis) or self._is_in_doubt(axis, now))
            for axis in self._axes.values()
        )

    def all_low(self, now: float) -> bool:
        return all(self._is_low(axis, now) for axis in self._axes.values())

    def _is_low(self, axis: list[Enable], now: float) -> bool:
        recent = [each for each in axis if now - each.heard_at < SILENCE_S]
        if any(each.is_high for each in recent) or self._is_in_doubt(axis, now):
            return False
        is_silent = not recent and now - self.silent_since >= SILENCE_S
        return is_silent or any(now - each.low_at < SILENCE_S for each in axis)

    def _is_in_doubt(self, axis: list[Enable], now: float) -> bool:
        awaited = [each for each in axis if each is self._awaited and each.is_sent(now)]
        return any(not each.is_overdue(now, AWAITED_INTERVALS) for each in awaited)
