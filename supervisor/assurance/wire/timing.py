"""Gaps, bursts and the watchdog counter."""

from math import inf

from ...protocol import COMMAND_PERIOD_S, COMMAND_TIMEOUT_S
from .view import BusView, Stream
from .violations import Breach, Excess, Verdicts

# The modules give up at 100 ms. The supervisor promises more: it does not miss a single frame.
MAX_GAP_S = COMMAND_TIMEOUT_S + 0.0025
MAX_GUARDED_GAP_S = 1.5 * COMMAND_PERIOD_S + 0.0025
# A module left to time out, for the chime: 150 ms at most, on the 20 ms grid, and then the next frame.
MAX_CHIME_GAP_S = 0.2025
# A recorder that listens to both directions may hold a frame twice.
_ECHO_S = 0.0025
_KIT_COUNT_STEPS = (1, 2, 3)


class Timing:
    """One stream's period and counter."""

    def __init__(self, stream: Stream, view: BusView, verdicts: Verdicts, guarded: bool) -> None:
        self._stream, self._view, self._verdicts, self._guarded = stream, view, verdicts, guarded
        self.max_gap_s = MAX_GUARDED_GAP_S if guarded else MAX_GAP_S
        self.excused_until_s = -inf
        self.count: int | None = None
        self.armed = False
        self._gap_reported_from_s = -inf
        self._pause: Breach | None = None
        self._due_s = -inf

    def resumed(self, time_s: float, enabled: bool) -> None:
        """A frame has come after more than `max_gap_s`. The stream still describes the one before."""
        stream = self._stream
        stalled = stream.time_s < self.excused_until_s  # The module may have timed out already.
        for_chime = stream.enabled and not enabled and (stream.neutral or stalled)
        if for_chime and time_s - max(stream.time_s, self.excused_until_s) <= MAX_CHIME_GAP_S:
            return
        if stream.enabled or (self._guarded and self._others_went_on(time_s)):
            self._gap(time_s)

    def still_silent(self, time_s: float) -> None:
        if time_s - max(self._stream.time_s, self.excused_until_s) > MAX_CHIME_GAP_S:
            self._gap(time_s)

    def _others_went_on(self, time_s: float) -> bool:
        """An idle supervisor may fall silent altogether: it has lost the kit, or it has ended."""
        since_s = self._stream.time_s + self.max_gap_s
        streams = self._view.streams.values()
        return since_s > -inf and (self.armed or any(since_s < other.time_s < time_s for other in streams))

    def _gap(self, time_s: float) -> None:
        stream = self._stream
        due_s = max(stream.time_s, self.excused_until_s) + self.max_gap_s
        if time_s <= due_s:
            return
        limit_ms = int(self.max_gap_s * 100) * 10
        if self._pause is None or self._gap_reported_from_s != stream.time_s:
            self._gap_reported_from_s = stream.time_s
            state = "enabled" if stream.enabled else "idle"
            message = f"the {state} {stream.name} commands paused for more than {limit_ms} ms"
            self._pause = self._verdicts.breach(stream.time_s, "period", message)
        self._pause.extend(time_s, Excess((time_s - stream.time_s) * 1000, limit_ms, "ms"))

    def start_afresh(self) -> None:
        self._due_s = -inf

    def judge_burst(self, time_s: float) -> None:
        """For frames that change no flag: a release may come early. One late frame may be made up for."""
        if time_s < self._due_s - COMMAND_PERIOD_S:
            self._verdicts.breach(
                time_s, "burst", f"{self._stream.name} commands came faster than every 20 ms"
            )
        else:
            self._due_s = max(self._due_s, time_s) + 0.975 * COMMAND_PERIOD_S

    def judge_count(self, time_s: float, count: int, enabled: bool) -> None:
        stream, last = self._stream, self.count
        self.count = count
        counts = self._view.policy.watchdog.count
        if self._guarded and not counts:
            if count:
                self._miscounted(time_s, f"is {count}, but the policy does not count")
        elif last is not None:
            step = (count - last) % 256
            if step == 0 and not self._guarded and time_s - stream.time_s < _ECHO_S:
                return
            self.armed = self.armed or step > 0
            if self.armed and step != 1 and (self._guarded or step not in _KIT_COUNT_STEPS):
                self._miscounted(time_s, f"went from {last} to {count}")
            elif counts and not self.armed and enabled and stream.enabled:
                self._miscounted(time_s, f"stays at {count}, but the policy counts")

    def _miscounted(self, time_s: float, how: str) -> None:
        self._verdicts.breach(time_s, "counter", f"the {self._stream.name} command's COUNT {how}")
