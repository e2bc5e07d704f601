"""Folds a run of like decisions into one episode: a `decision` record opens it, an `episode` ends it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from ..policy import Reason
from .arguments import REQUESTS, untagged, write_reason

IDLE_S = 1.0
# A client that hovers at a limit changes verdict with every command. Past this, its episodes overlap.
MAX_STARTS_PER_S = 4

Emit = Callable[[str, float, dict[str, Any]], None]
Ranges = dict[str, list[float]]
_Key = tuple[str, str, tuple[str, ...], str]


@dataclass(slots=True)
class _Episode:
    number: int
    first_s: float
    last_s: float
    count: int = 0
    asked: Ranges = field(default_factory=dict)
    allowed: Ranges = field(default_factory=dict)


class Episodes:
    def __init__(self, emit: Emit) -> None:
        self._emit = emit
        self._open: dict[_Key, _Episode] = {}
        self._starts_s: dict[str, list[float]] = {}
        self._count = 0

    def add(
        self, time_s: float, kind: str, asked: dict[str, Any], outcome: list[Any], reasons: tuple[Reason, ...]
    ) -> None:
        verdict, codes, *applied = outcome
        allowed = {} if verdict == "denied" else applied[0] if applied else asked
        # Requests that differ in their arguments, as a client's stop and an operator's, are never folded.
        key = (kind, verdict, tuple(codes), str(asked) if kind in REQUESTS else "")
        if key in self._open and time_s - self._open[key].last_s > IDLE_S:
            self._end(key)
        episode = self._open.get(key)
        if episode is None:
            self._end_others(kind, time_s)
            self._count += 1
            episode = self._open[key] = _Episode(self._count, time_s, time_s)
            start = {"episode": episode.number, "kind": kind, "verdict": verdict, "codes": codes}
            values = {"asked": untagged(asked), "allowed": untagged(allowed)}
            self._emit("decision", time_s, start | values | {"reasons": list(map(write_reason, reasons))})
        episode.count += 1
        episode.last_s = time_s
        _widen(episode.asked, asked)
        _widen(episode.allowed, allowed)

    def end_idle(self, time_s: float) -> None:
        for key in [key for key, episode in self._open.items() if time_s - episode.last_s > IDLE_S]:
            self._end(key)

    def end_all(self) -> None:
        for key in list(self._open):
            self._end(key)

    def _end_others(self, kind: str, time_s: float) -> None:
        recent_s = [start_s for start_s in self._starts_s.get(kind, ()) if time_s - start_s < 1.0]
        self._starts_s[kind] = [*recent_s, time_s]
        if len(recent_s) < MAX_STARTS_PER_S:
            for key in [key for key in self._open if key[0] == kind]:
                self._end(key)

    def _end(self, key: _Key) -> None:
        episode, (kind, verdict, codes, _) = self._open.pop(key), key
        fields = {"episode": episode.number, "kind": kind, "verdict": verdict, "codes": codes}
        extent = {"count": episode.count, "since_s": episode.first_s}
        ranges = {"asked_range": episode.asked, "allowed_range": episode.allowed}
        self._emit("episode", episode.last_s, fields | extent | ranges)


def _widen(ranges: Ranges, values: dict[str, Any]) -> None:
    for name, value in values.items():
        if type(value) is float:
            bounds = ranges.setdefault(name, [value, value])
            if value < bounds[0]:
                bounds[0] = value
            elif value > bounds[1]:
                bounds[1] = value
