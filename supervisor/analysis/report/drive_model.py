"""Holds a drive as plain data: all that the report and the export know. Times count from its start."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ...audit.integrity import Integrity
from .series import Point

SIGNALS = ("asked_deg", "allowed_deg", "measured_deg", "speed_mps", "brake_mps2")


class Event(NamedTuple):
    time_s: float
    kind: str
    """A chart's name, a finding's verdict, or `notice`."""
    text: str


class Span(NamedTuple):
    """A state, which lasts until the next span or the drive's end."""

    start_s: float
    state: str
    cause: str


class HardBraking(NamedTuple):
    time_s: float
    wall_time: str | None
    duration_s: float
    from_mps: float
    to_mps: float
    mode: str
    """When it began."""

    @property
    def decel_mps2(self) -> float:
        """The mean."""
        return (self.from_mps - self.to_mps) / self.duration_s

    def __str__(self) -> str:
        return (
            f"hard braking of {self.decel_mps2:.1f} m/s^2 for {self.duration_s:.1f} s, "
            f"from {self.from_mps:.1f} to {self.to_mps:.1f} m/s, in the mode {self.mode}"
        )


@dataclass(slots=True, kw_only=True)
class DisengagementRow:
    time_s: float
    wall_time: str | None
    initiator: str
    cause: str
    detail: str
    from_mode: str
    to_mode: str
    speed_mps: float | None
    latitude_deg: float | None
    longitude_deg: float | None
    engaged_s: float
    """Of the engagement that this ended, as is `engaged_m`."""
    engaged_m: float
    takeover_s: float | None = None
    """Until the driver's first input. None if there was none before the next engagement or the end."""
    events_before: list[Event] = field(default_factory=list)
    signals_before: dict[str, list[Point]] = field(default_factory=dict)


@dataclass(slots=True, kw_only=True)
class RuleTally:
    rule: str
    code: str
    verdict: str
    first_s: float
    example: str
    episodes: int = 0
    count: int = 0


@dataclass(slots=True)
class Usage:
    engaged_s: float = 0.0
    engaged_m: float = 0.0


@dataclass(slots=True, kw_only=True)
class Drive:
    title: str
    source: str
    verdict: str = ""
    ok: bool = False
    status: str = ""
    """The verdict in a word, for the export."""
    integrity: Integrity | None = None
    """Only for a drive read from an audit log, as is `log_id`."""
    log_id: str | None = None
    simulated: bool = False
    vin: str | None = None
    started: str | None = None
    facts: dict[str, str] = field(default_factory=dict)
    duration_s: float = 0.0
    distance_m: float = 0.0
    months: dict[str, Usage] = field(default_factory=dict)
    """By UTC month, as in 2026-03. The key is empty where there is no wall clock."""
    disengagements: list[DisengagementRow] = field(default_factory=list)
    hard_braking: list[HardBraking] = field(default_factory=list)
    rules: list[RuleTally] = field(default_factory=list)
    timelines: dict[str, list[Span]] = field(default_factory=dict)
    signals: dict[str, list[Point]] = field(default_factory=dict)
    thinned: bool = False
    findings: list[Event] = field(default_factory=list)
    notices: list[Event] = field(default_factory=list)
    unlisted: int = 0
    """How many spans, findings and notices were too many for a page. Totals still include them."""

    @property
    def engaged_s(self) -> float:
        return sum(usage.engaged_s for usage in self.months.values())

    @property
    def engaged_m(self) -> float:
        return sum(usage.engaged_m for usage in self.months.values())
