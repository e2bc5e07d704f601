"""Finds two clocks in a file that was sorted by time, whose order therefore no longer shows them."""

from math import inf

from ...assurance.wire.view import ACTUATORS, BusView, Report, Stream
from ...recordings.timeline import ClockError

# A module follows its commands within a few reports, and a client lets go soon after an override.
_LEAST_OFFSET_S = 0.5
_SAME_OFFSET_S = 0.25


class _Span:
    """From when a module's commands, or its reports, first had EN until they last did."""

    def __init__(self, frames: Stream | Report) -> None:
        self._frames = frames
        self.first_s = inf
        self._fell_s: float | None = -inf

    def update(self, enabled: bool) -> None:
        if enabled:
            self.first_s, self._fell_s = min(self.first_s, self._frames.time_s), None
        elif self._fell_s is None:
            self._fell_s = self._frames.time_s

    @property
    def last_s(self) -> float:
        return self._frames.time_s if self._fell_s is None else self._fell_s


class Agreement:
    """A module may start late or stop early. Only another clock moves both ends by the same time."""

    def __init__(self, view: BusView) -> None:
        self._view = view
        self._spans = {name: (_Span(view.streams[name]), _Span(view.reports[name])) for name in ACTUATORS}

    def update(self) -> None:
        """Call whenever the view has changed."""
        for name, (commanded, reported) in self._spans.items():
            commanded.update(bool(getattr(self._view.streams[name].message, "enable", False)))
            reported.update(bool(self._view.flag(name, "enabled")))

    def finish(self) -> None:
        offsets_s = [
            offset_s
            for commanded, reported in self._spans.values()
            if max(commanded.first_s, reported.first_s) < inf
            for offset_s in (reported.first_s - commanded.first_s, reported.last_s - commanded.last_s)
        ]
        if not offsets_s or max(offsets_s) - min(offsets_s) > _SAME_OFFSET_S:
            return
        if min(map(abs, offsets_s)) > _LEAST_OFFSET_S:
            raise ClockError(
                f"there are two clocks: the modules seem to obey {abs(offsets_s[0]):,.1f} s or more "
                f"{'after' if offsets_s[0] > 0 else 'before'} they are commanded, from start to end; "
                "use the file as the logger wrote it, before it was sorted or merged"
            )
