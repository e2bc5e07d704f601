"""Says when the next frames are due. STR-1, LIM-4.

The modules want 50 frames a second, but a command that waits for a fixed slot is dead time in the client's
steering loop. So the slots only keep the count. The frames of a slot may go half a period before or after it,
and they go as soon as a steady client's cycle of commands is complete:

    slots       |       |       |       |       |       |       every 20 ms
    commands     c                   c                   c      every 50 ms
    frames       F      F       F    F          F        F

Frames between two commands are placed so that the next command finds a frame free to go with it.
"""

import math

from ...policy.limits import clamp
from ...protocol import COMMAND_PERIOD_S
from ..sensing.report import NEVER
from .cadence import Cadence

# A caller that ticks at exactly our period must not miss a frame to rounding.
EARLY_S = 1e-4
# How far frames may be from their slot, and so how far a gap may be from the period.
LEEWAY_S = COMMAND_PERIOD_S / 2
SHORTEST_GAP_S = COMMAND_PERIOD_S - LEEWAY_S
LONGEST_GAP_S = COMMAND_PERIOD_S + LEEWAY_S
# The slots move toward the frames by this much each, since a client's 50 Hz is never quite ours.
DRIFT_S = COMMAND_PERIOD_S / 200
# A brake request that is harder than the last frame's by this much does not wait for its slot.
URGENT_BRAKE_MPS2 = 0.5
# Such frames borrow from the slots ahead, this far at most, so that not even braking can flood the bus.
LONGEST_LOAN_S = LEEWAY_S + 2 * COMMAND_PERIOD_S


class Period:
    """Keeps its phase through small delays. After a long one it starts afresh, and never catches up."""

    def __init__(self, period_s: float) -> None:
        self._period_s = period_s
        self.due_at = NEVER

    def is_due(self, now: float) -> bool:
        return now + EARLY_S >= self.due_at

    def tick(self, now: float) -> None:
        keeps_phase = self.is_due(now) and now - self.due_at < self._period_s / 4
        self.due_at = (self.due_at if keeps_phase else now) + self._period_s


class Schedule:
    """When the modules' commands are due. Without a steady client, that is at each slot."""

    def __init__(self) -> None:
        self._planned_at, self._urgent_at = NEVER, math.inf
        self._cadence = Cadence()
        self._slot_at = self._ticked_at = NEVER
        self._window = NEVER, NEVER
        """The earliest and the latest that the next frames may go."""

    @property
    def due_at(self) -> float:
        return min(self._planned_at, self._urgent_at)

    def is_due(self, now: float) -> bool:
        return now + EARLY_S >= self.due_at

    def note_command(self, now: float, *, steers: bool) -> None:
        is_followed = self._cadence.note_command(now, steers=steers)
        if is_followed and now < self._cadence.overdue_at:
            self._planned_at = self._time_to_send(now, self._cadence.complete_at)

    def note_braking(self, harder_mps2: float, now: float) -> None:
        """LIM-4. `harder_mps2` is what the next frame would ask, less what the last one did."""
        soonest = min(self._urgent_at, max(now, self._slot_at - LONGEST_LOAN_S))
        self._urgent_at = soonest if harder_mps2 >= URGENT_BRAKE_MPS2 else math.inf

    def note_early_tick(self, now: float) -> None:
        """A caller that ticks once a period, whatever the deadline, must still get frames each time."""
        if now - self._ticked_at >= COMMAND_PERIOD_S - EARLY_S:
            self._planned_at = now
        self._ticked_at = now

    def tick(self, now: float) -> None:
        """The frames have gone. After a release or a long delay, the slots start afresh: none is made up."""
        if not self.is_due(now) or now - max(self.due_at, self._slot_at) >= COMMAND_PERIOD_S / 4:
            self._slot_at = now
        elif now < self._cadence.overdue_at:
            self._slot_at += clamp(now - self._slot_at, -DRIFT_S, DRIFT_S)
        self._slot_at = max(self._slot_at, now - LEEWAY_S) + COMMAND_PERIOD_S
        latest = min(self._slot_at + LEEWAY_S, now + LONGEST_GAP_S)
        self._window = min(max(self._slot_at - LEEWAY_S, now + SHORTEST_GAP_S), latest), latest
        self._ticked_at = now
        self._planned_at, self._urgent_at = self._time_to_send(now, None), math.inf

    def _time_to_send(self, now: float, ready_at: float | None) -> float:
        """`ready_at` is when the commands that wait for these frames are complete, if any do."""
        slot_at, next_at, margin_s = self._slot_at, self._cadence.next_at, self._cadence.margin_s
        earliest, latest = self._window
        if now >= self._cadence.overdue_at:
            return clamp(slot_at, earliest, latest)
        # Wait for the next commands if they belong to this slot, and are nearer to it than those that wait.
        if next_at + margin_s <= latest and (ready_at is None or next_at - slot_at < slot_at - ready_at):
            return clamp(max(slot_at, self._cadence.overdue_at), earliest, latest)
        wanted = min(slot_at, next_at - margin_s - SHORTEST_GAP_S) if ready_at is None else ready_at
        # If they belong to the next slot, go late enough for its frames to be able to wait for them.
        if next_at + margin_s <= slot_at + COMMAND_PERIOD_S + LEEWAY_S:
            wanted = max(wanted, next_at + margin_s - LONGEST_GAP_S)
        return clamp(wanted, earliest, latest)
