"""Holds all that the view shows at one moment, as plain data. Times are seconds since the view began."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from ...policy import Reason

KEPT_ENTRIES = 200


class Entry(NamedTuple):
    time_s: float
    code: str
    """An event's cause, or a violation's property."""
    text: str
    rule: str | None = None


class History(NamedTuple):
    total: int = 0
    latest: tuple[Entry, ...] = ()
    """Oldest first."""

    def plus(self, entry: Entry) -> "History":
        return History(self.total + 1, (*self.latest[1 - KEPT_ENTRIES :], entry))


class Headline(NamedTuple):
    mode: str
    text: str
    tone: Literal["calm", "driving", "caution", "alarm"]


class ModuleRow(NamedTuple):
    name: str
    firmware: str | None
    state: str


class Heartbeat(NamedTuple):
    name: str
    state: Literal["ok", "lost"]


class Reading(NamedTuple):
    """None is not asked for, or not known."""

    name: str
    asked: float | str | None
    measured: float | str | None
    unit: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Snapshot:
    time_s: float
    headline: Headline
    kit: str
    modules: tuple[ModuleRow, ...]
    readings: tuple[Reading, ...]
    checks_off: tuple[str, ...]
    heartbeats: tuple[Heartbeat, ...]
    """Only a supervisor knows of them, since they are not on the bus."""
    driving: bool
    """The car is driven by wire, so `blockers` holds only what is wrong with it."""
    blockers: tuple[Reason, ...]
    events: History
    violations: History
    frames: int
    frames_lost: int
