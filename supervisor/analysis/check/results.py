"""Holds what `check` found, as plain data. Times are seconds from the recording's first frame."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from ...assurance.wire.violations import Breach
from ..report.drive_model import Drive

FORMAT_VERSION = 1
MAX_LISTED = 10_000
COUNTED = ("engagements", "overrides", "timeouts", "faults", "watchdog_events", "violations")

Kind = Literal["override", "timeout", "fault", "watchdog"]
Status = Literal["clean", "violations", "incomplete", "error"]
_COUNTED_AS = {
    "override": "overrides",
    "timeout": "timeouts",
    "fault": "faults",
    "watchdog": "watchdog_events",
}


class Engagement(NamedTuple):
    start_s: float
    end_s: float
    modules: tuple[str, ...]
    cause: str
    """Why it ended."""
    detail: str
    began_before_recording: bool


class Event(NamedTuple):
    time_s: float
    kind: Kind
    cause: str
    detail: str


class Worst(NamedTuple):
    """The value that was furthest beyond its limit."""

    time_s: float
    value: float
    limit: float
    unit: str


class Finding(NamedTuple):
    """A violation, once it is over. `message` describes its start."""

    time_s: float
    property: str
    rule: str
    message: str
    duration_s: float
    worst: Worst | None

    @classmethod
    def of(cls, breach: Breach) -> "Finding":
        excess, duration_s = breach.worst, round(breach.until_s - breach.violation.time_s, 6)
        worst = excess and Worst(
            breach.worst_at_s, round(excess.value, 3), round(excess.limit, 3), excess.unit
        )
        return cls(*breach.violation, duration_s, worst)


@dataclass
class CheckResult:
    file: str
    error: str | None = None
    """Why the file could not be checked, or not to its end."""
    format: str | None = None
    channel: str | None = None
    frames: int = 0
    duration_s: float = 0.0
    engaged_s: float = 0.0
    incomplete: bool = False
    """The file is cut, or its logger dropped frames."""
    firmware: dict[str, str] = field(default_factory=dict)
    counts: dict[str, int] = field(default_factory=lambda: dict.fromkeys(COUNTED, 0))
    """Complete, even where a list has stopped at `MAX_LISTED`. So is `by_property`."""
    by_property: dict[str, int] = field(default_factory=dict)
    engagements: list[Engagement] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    violations: list[Finding] = field(default_factory=list)
    unjudged: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    drive: Drive | None = None
    """For the HTML report and the CSV, if it was asked for."""

    @property
    def status(self) -> Status:
        if self.violations:
            return "violations"
        return "error" if self.error else "incomplete" if self.incomplete else "clean"

    def add_engagement(self, engagement: Engagement) -> None:
        self.engaged_s = round(self.engaged_s + engagement.end_s - engagement.start_s, 6)
        self._add("engagements", self.engagements, engagement)

    def add_event(self, event: Event) -> None:
        self._add(_COUNTED_AS[event.kind], self.events, event)

    def add_violation(self, violation: Finding) -> None:
        self.by_property[violation.property] = self.by_property.get(violation.property, 0) + 1
        self._add("violations", self.violations, violation)

    def _add(self, counted_as: str, items: list[Any], item: object) -> None:
        self.counts[counted_as] += 1
        if len(items) < MAX_LISTED:
            items.append(item)
        elif (warning := f"{self.file}: a list stops after {MAX_LISTED:,} entries") not in self.warnings:
            self.warnings.append(warning)

    def document(self) -> dict[str, Any]:
        document: dict[str, Any] = {"file": self.file, "status": self.status} | vars(self)
        del document["drive"]
        lists = ("engagements", "events", "violations")
        document |= {name: [item._asdict() for item in getattr(self, name)] for name in lists}
        for violation in document["violations"]:
            violation["worst"] = violation["worst"] and violation["worst"]._asdict()
        return document


def summarise(results: Sequence[CheckResult]) -> dict[str, Any]:
    statuses = Counter(result.status for result in results)
    by_property = sum((Counter(result.by_property) for result in results), Counter[str]())
    return {
        "files": len(results),
        "by_status": {status: statuses[status] for status in ("clean", "violations", "incomplete", "error")},
        "duration_s": round(sum(result.duration_s for result in results), 3),
        "engaged_s": round(sum(result.engaged_s for result in results), 3),
        "counts": {name: sum(result.counts[name] for result in results) for name in COUNTED},
        "by_property": dict(sorted(by_property.items())),
    }
