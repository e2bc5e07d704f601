"""Submits the gear and the turn signal, which the client repeats and the core takes once. LIM-6, LIM-7."""

from collections.abc import Callable

from ...core import Transition
from ...policy import Command, Decision, Reason, Shift, TurnSignal
from ...protocol import Gear, Side
from . import reasons
from .enables import NEVER

# The kit's own timeout for the turn signal. A gear not repeated for as long is no longer being asked for.
REPEAT_TIMEOUT_S = 0.2
SIGNAL_PERIOD_S = 0.05
ASK_PERIOD_S = 0.1
# How long a gear that was asked for once may wait for the brake or the shifter.
PATIENCE_S = 1.0
RETRY_AFTER_S = 1.0
MAX_SHIFT_TRIES = 3
_PASSING_OBJECTIONS = frozenset({"shift_without_brake", "shift_not_ready", "not_engaged"})

Submit = Callable[[Command, float], Decision]


class GearRequests:
    def __init__(self, submit: Submit, deny: Callable[[Reason, float], None]) -> None:
        self._submit, self._deny = submit, deny
        self._shifting_to: Gear | None = None
        self._is_under_way = False
        self._ask_at = NEVER
        self.forget()

    def forget(self) -> None:
        self._gear: Gear | None = None
        self._tries_left = 0
        self._is_patient = True
        self._latest: Gear | None = None
        self._latest_since = self._latest_at = NEVER

    def hear(self, gear: Gear, now: float) -> None:
        if now - self._latest_at > REPEAT_TIMEOUT_S:  # After a pause, even the same gear is a new request.
            self.forget()
        if gear is not self._latest:
            self._latest, self._latest_since = gear, now
        self._latest_at = now

    def step(self, now: float) -> None:
        if now - self._latest_since < REPEAT_TIMEOUT_S:  # It may yet be contradicted.
            return
        if self._latest is not self._gear:
            self._gear, self._tries_left, self._is_patient = self._latest, MAX_SHIFT_TRIES, True
        if self._gear is None or not self._tries_left or self._is_under_way or now < self._ask_at:
            return
        if now - self._latest_at > (PATIENCE_S if self._is_patient else REPEAT_TIMEOUT_S):
            return
        self._ask_at, self._shifting_to = now + ASK_PERIOD_S, self._gear
        decision = self._submit(Shift(gear=self._gear), now)
        codes = {each.code for each in decision.reasons}
        self._is_patient = not decision and codes <= _PASSING_OBJECTIONS
        if (decision and not self._is_under_way) or "axis_not_granted" in codes:  # In that gear, or never.
            self._tries_left = 0

    def follow(self, transition: Transition) -> None:
        """Takes the shift chart's transitions."""
        self._is_under_way = transition.target in ("sending", "pending")
        if transition.target in ("rejected", "timed_out"):
            self._ask_at = transition.time_s + RETRY_AFTER_S
            if self._gear is self._shifting_to:
                self._tries_left = max(self._tries_left - 1, 0)
            self._deny(reasons.shift_failed(str(self._shifting_to), transition.detail), transition.time_s)


class SignalRequests:
    def __init__(self, submit: Submit) -> None:
        self._submit = submit
        self._heard_at = self._submitted_at = NEVER
        self.forget()

    def forget(self) -> None:
        """The core ends a signal with the engagement."""
        self._asked = self._submitted = Side.NONE

    def hear(self, side: Side, now: float) -> None:
        self._asked, self._heard_at = side, now

    def step(self, now: float) -> None:
        side = self._asked if now - self._heard_at < REPEAT_TIMEOUT_S else Side.NONE
        if side is not self._submitted and now - self._submitted_at >= SIGNAL_PERIOD_S:
            self._submitted, self._submitted_at = side, now
            self._submit(TurnSignal(side=side), now)
