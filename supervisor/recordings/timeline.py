"""Puts a recording's frames on one steady timeline, whatever its clocks did.

A file's order is the bus's order, so where a stamp disagrees with it, the stamp is wrong. The frames that
follow a jump tell its kinds apart:

- Some go on from the old time. Then there are two clocks, as when an adapter stamps what it receives and
  the computer what it sends; or, if none goes on from the new time, one stamp has strayed.
- All go on from the new time. Then the clock was set, the recorder paused, or two runs were joined.
"""

from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice, pairwise, tee
from math import inf
from statistics import median

from ..protocol import COMMAND_IDS, COMMAND_PERIOD_S
from .channels import MODULE_IDS
from .frames import BATCH_FRAMES, Frame

# Recorders swap neighbours, and the kit is never quiet for long. Each limit lies between the bus's ticks.
_MAX_BACK_S, _MAX_AHEAD_S = 0.1025, 0.0525
_LOOK_AHEAD_FRAMES, _FEW_FRAMES = 200, 5
# What a jump shrinks to: just enough for whoever follows the frames to take it for a hole, and start afresh.
_SEAM_S = 0.125
_LONGEST_HOLE_S = 1.0
# Without the kit's reports, a gap may be a client that fell silent.
_LONGEST_SILENCE_S = 600.0
_MAX_CLOCKS = 3
_MAX_CORRECTIONS, _CORRECTIONS_WITHIN_S = 8, 10.0
# The modules' frames come every 20 ms, and their order and spacing are what is judged.
_COARSE_S = 0.039


class ClockError(Exception):
    """The stamps are beyond repair, so nothing that was concluded from them stands."""


@dataclass(eq=False)
class _Clock:
    origin_s: float

    def time_s(self, stamp_s: float) -> float:
        """In whole microseconds, so that every format gives the very same numbers."""
        return ((stamp_s - self.origin_s) * 1e6 + 0.5) // 1 / 1e6


_Stamped = tuple[float, int, bytes]


class Timeline:
    def __init__(self, origin_s: float, is_engaged: Callable[[], bool]) -> None:
        """A jump ahead is left out while `is_engaged`. Otherwise it stands: the car may have been off."""
        self._is_engaged = is_engaged
        self._clocks = [_Clock(origin_s)]
        self._clock_of: dict[int, _Clock] = {}
        self._corrected_s: deque[float] = deque(maxlen=_MAX_CORRECTIONS)
        self._notes: dict[str, tuple[str, int]] = {}
        self._reported_s = -_LONGEST_SILENCE_S
        self.now_s = 0.0

    @property
    def origin_s(self) -> float:
        """The stamp that time 0 would now have."""
        return self._clocks[0].origin_s

    @property
    def warnings(self) -> list[str]:
        return [
            first + (f" (and {count - 1:,} more like it)" if count > 1 else "")
            for first, count in self._notes.values()
        ]

    def follow(self, frames: Iterable[Frame], ids: Collection[int]) -> Iterator[_Stamped]:
        """The data frames with these ids, as time, id and data. Their times never fall."""
        (stamped,) = tee(_with_fine_stamps(frames, ids), 1)
        clock_of, first, report_ids = self._clock_of, self._clocks[0], MODULE_IDS - COMMAND_IDS
        for stamp_s, frame_id, data in stamped:
            time_s = clock_of.get(frame_id, first).time_s(stamp_s)
            if not -_MAX_BACK_S <= time_s - self.now_s <= _MAX_AHEAD_S:
                time_s = self._after_jump(stamp_s, frame_id, islice(tee(stamped)[1], _LOOK_AHEAD_FRAMES))
            if time_s > self.now_s:
                self.now_s = time_s
            if frame_id in report_ids:
                self._reported_s = self.now_s
            yield self.now_s, frame_id, data

    @property
    def _kit_is_on(self) -> bool:
        return self.now_s - self._reported_s <= _MAX_BACK_S

    def _fits(self, clock: _Clock, stamp_s: float) -> bool:
        return -_MAX_BACK_S <= clock.time_s(stamp_s) - self.now_s <= _MAX_AHEAD_S

    def _after_jump(self, stamp_s: float, frame_id: int, later: Iterator[_Stamped]) -> float:
        for clock in self._clocks:
            if self._fits(clock, stamp_s):
                self._clock_of[frame_id] = clock
                return clock.time_s(stamp_s)
        jump_s = self._clock_of.get(frame_id, self._clocks[0]).time_s(stamp_s) - self.now_s
        stamps_s = [each[0] for each in later]
        # After a short step back, the same clock soon reaches the old time again, but never goes to and fro.
        is_old = [any(self._fits(clock, each_s) for clock in self._clocks) for each_s in stamps_s]
        leaps = [abs(b_s - a_s) > abs(jump_s) / 2 for a_s, b_s in pairwise([stamp_s, *stamps_s])]
        ends_the_file = len(stamps_s) < _FEW_FRAMES and abs(jump_s) > _LONGEST_HOLE_S and self._kit_is_on
        if not (ends_the_file or any(old and leap for old, leap in zip(is_old, leaps, strict=True))):
            return self._after_step(jump_s)
        if any(0 < each_s - stamp_s < min(_MAX_BACK_S, abs(jump_s) / 2) for each_s in stamps_s):
            self._add_clock(stamp_s, frame_id, jump_s)
        elif abs(jump_s) > _MAX_BACK_S:
            where = f"a frame at {self.now_s:.3f} s is stamped {_how_far(jump_s)} its neighbours' clock"
            self._note("stray", f"{where}, and was placed among them")
        return self.now_s

    def _add_clock(self, stamp_s: float, frame_id: int, jump_s: float) -> None:
        self._clock_of[frame_id] = _Clock(stamp_s - self.now_s)
        self._clocks[1:] = [*self._clocks[1:], self._clock_of[frame_id]][1 - _MAX_CLOCKS :]
        if abs(jump_s) > _MAX_BACK_S:
            self._count_correction()
            these = "sent" if frame_id in COMMAND_IDS else "received"
            self._note(
                "clocks",
                f"there are two clocks: {these} frames are stamped {_how_far(jump_s)} the others; "
                "they were lined up by their order in the file",
            )

    def _after_step(self, jump_s: float) -> float:
        if 0 < jump_s <= (_LONGEST_HOLE_S if self._kit_is_on else _LONGEST_SILENCE_S):
            return round(self.now_s + jump_s, 6)
        step = f"{abs(jump_s):,.1f} s at {self.now_s:.3f} s"
        if jump_s < 0:
            cause = f"time jumps back {step}: the clock was set, or runs were joined"
            self._note("back", f"{cause}; what follows is placed right after")
        elif self._is_engaged():
            cause = f"time jumps ahead {step}, while engaged: the clock was set, or the recorder paused"
            self._note("ahead", f"{cause}; that time is left out of what follows")
        else:
            self._note(
                "pause", f"time jumps ahead {step}: the clock was set, or the bus or the recorder paused"
            )
            return round(self.now_s + jump_s, 6)
        self._count_correction()
        seam_s = _SEAM_S if self._kit_is_on else COMMAND_PERIOD_S  # Commands alone can show no hole.
        for clock in {*self._clocks, *self._clock_of.values()}:
            clock.origin_s += jump_s - seam_s
        return round(self.now_s + seam_s, 6)

    def _count_correction(self) -> None:
        corrected_s = self._corrected_s
        corrected_s.append(self.now_s)
        if len(corrected_s) == _MAX_CORRECTIONS and self.now_s - corrected_s[0] < _CORRECTIONS_WITHIN_S:
            raise ClockError(
                f"the clock is not steady: time jumps again and again, from {corrected_s[0]:.3f} s on; if "
                "the file is only out of order, sort it by time, and otherwise record with `candump -L`"
            )

    def _note(self, kind: str, text: str) -> None:
        first, count = self._notes.get(kind, (text, 0))
        self._notes[kind] = first, count + 1


def _how_far(jump_s: float) -> str:
    return f"{abs(jump_s):,.2f} s {'ahead of' if jump_s > 0 else 'behind'}"


def _with_fine_stamps(frames: Iterable[Frame], ids: Collection[int]) -> Iterator[_Stamped]:
    batch: list[_Stamped] = []
    try:
        for stamp_s, frame_id, data, _, kind in frames:
            if frame_id in ids and not kind:
                batch.append((stamp_s or 0.0, frame_id, data))
                if len(batch) == BATCH_FRAMES:
                    full, batch = batch, []
                    yield from _unless_coarse(full)
    except Exception:
        yield from _unless_coarse(batch)  # The frames before the damage still stand.
        raise
    yield from _unless_coarse(batch)


def _unless_coarse(batch: list[_Stamped]) -> list[_Stamped]:
    """Each direction may have a clock of its own. One with no stamps at all can be placed by the other."""
    periodic = [each[:2] for each in batch if each[1] in MODULE_IDS]
    for is_sent in (False, True):
        frames = [each for each in periodic if (each[1] in COMMAND_IDS) == is_sent]
        tick_s = _coarse_tick_s(frames)
        if tick_s is None or (tick_s == inf and is_sent and len(frames) < len(periodic)):
            continue
        ticks = "its clock stands still" if tick_s == inf else f"its clock ticks only every {tick_s:.3g} s"
        raise ClockError(
            f"the times are too coarse: {ticks}, and the kit's frames come every 0.02 s; use the original "
            "file if a spreadsheet or a script has rounded them, or record with `candump -L`"
        )
    return batch


def _coarse_tick_s(frames: list[tuple[float, int]]) -> float | None:
    """Coarse stamps make the frames of one id share a time, and leave wide gaps between times."""
    distinct = set(frames)
    if len(frames) < 10 or len(distinct) > 0.75 * len(frames):
        return None
    gaps_s = [b_s - a_s for a_s, b_s in pairwise(sorted({stamp_s for stamp_s, _ in distinct}))]
    tick_s = median(gaps_s or [inf])
    return tick_s if tick_s >= _COARSE_S else None
