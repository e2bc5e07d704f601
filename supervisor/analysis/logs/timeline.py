"""Lists what happened in a log, a line for each event."""

import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from operator import attrgetter

from ...audit.arguments import COMMANDS
from ...audit.contents import LogVisitor, visit_log
from ...audit.reader import LogReader, Record
from ..report.drive import DriveBuilder
from ..report.drive_model import Drive
from ..report.log_drive import DriveVisitor, notice_text, shown_verdict
from ..report.wording import distance, duration, subtitle
from .time_range import WHOLE_LOG

# These follow the mode at every engagement, and say little that it does not.
_ROUTINE_CHARTS = ("steering", "brake", "throttle", "ulc", "latch", "takeover")


@dataclass(slots=True, kw_only=True)
class Entry:
    time_s: float
    wall_time: str | None
    speed_mps: float | None
    kind: str
    """`mode`, another chart's name, a verdict, `hard_braking` or `notice`."""
    text: str

    def lines(self, width: int | None) -> Iterator[str]:
        speed = "" if self.speed_mps is None else f"{self.speed_mps:.1f}"
        start = _columns(f"{self.time_s:.2f}", (self.wall_time or "")[11:19], speed, self.kind)
        parts = [self.text] if width is None else textwrap.wrap(self.text, max(width - len(start), 30))
        for number, part in enumerate(parts):
            yield (" " * len(start) if number else start) + part


@dataclass(slots=True)
class Timeline:
    drive: Drive
    entries: list[Entry]

    def lines(self, width: int | None = None) -> Iterator[str]:
        """An entry is one line, unless it is wrapped to a `width`."""
        drive = self.drive
        yield ": ".join(filter(None, (drive.source, subtitle(drive, ", "))))
        yield _columns("s", "UTC", "m/s", "event").rstrip()
        for entry in self.entries:
            yield from entry.lines(width)
        yield (
            f"Engaged for {duration(drive.engaged_s)} of {duration(drive.duration_s)}, and "
            f"{distance(drive.engaged_m)} of {distance(drive.distance_m)}. "
            f"Disengagements: {len(drive.disengagements):,}. Hard braking: {len(drive.hard_braking):,}."
        )
        yield drive.verdict


def read_timeline(
    reader: LogReader, span_s: tuple[float, float] = WHOLE_LOG, *, everything: bool = False
) -> Timeline:
    """`everything` adds each module's transitions, the firmware versions, and the commands that passed."""
    totals = DriveVisitor(reader, plots=False)
    events = _EventVisitor(totals.builder, span_s, everything)
    visit_log(reader, totals, events)
    drive = totals.finish()
    entries = events.entries + [
        Entry(
            time_s=round(each.time_s, 6),
            wall_time=each.wall_time,
            speed_mps=each.from_mps,
            kind="hard_braking",
            text=str(each),
        )
        for each in drive.hard_braking
        if span_s[0] <= each.time_s + each.duration_s and each.time_s <= span_s[1]
    ]
    return Timeline(drive, sorted(entries, key=attrgetter("time_s")))


class _EventVisitor(LogVisitor):
    def __init__(self, builder: DriveBuilder, span_s: tuple[float, float], everything: bool) -> None:
        self.entries: list[Entry] = []
        self._builder, self._span_s, self._everything = builder, span_s, everything
        self._open_episodes: dict[int, Entry] = {}

    def record(self, at_s: float, record: Record) -> None:
        event = record["event"]
        if event == "episode":
            entry = self._open_episodes.pop(record["episode"], None)
            if entry and record["count"] > 1:
                entry.text += f" ({record['count']:,} times in {record['time_s'] - record['since_s']:.1f} s)"
            return
        in_range = self._span_s[0] <= round(at_s, 6) <= self._span_s[1]
        if in_range and (self._everything or not _is_routine(record)) and (words := _describe(record)):
            entry = Entry(
                time_s=round(at_s, 6),
                wall_time=record["wall_time"] and str(record["wall_time"]),
                speed_mps=self._builder.speed_mps(at_s),
                kind=words[0],
                text=words[1],
            )
            self.entries.append(entry)
            if event == "decision":
                self._open_episodes[record["episode"]] = entry


def _is_routine(record: Record) -> bool:
    match record["event"]:
        case "transition":
            return record["chart"] in _ROUTINE_CHARTS
        case "decision":
            return not record["reasons"] and record["kind"] in COMMANDS
    return record.get("code") in ("firmware", "vin")


def _describe(record: Record) -> tuple[str, str] | None:
    """An entry's kind and text."""
    if record["event"] == "transition":
        source, target = record["from"], record["to"]
        move = f"stays {target}" if source == target else f"{source} -> {target}"
        kind = "mode" if record["chart"] == "system" else str(record["chart"])
        return kind, f"{move} ({record['cause']}). {record['detail']}".rstrip()
    if record["event"] == "decision":
        values = [f"{name}={_value(value)}" for name, value in record["asked"].items()]
        asked = " ".join([record["kind"], *values])
        if not record["reasons"]:
            return "asked", asked
        reasons = "; ".join(
            f"{each['message']} [{each['rule']} {each['code']}]" for each in record["reasons"]
        )
        return shown_verdict(record["verdict"]), f"{asked}: {reasons}"
    text = notice_text(record)
    return ("notice", text) if text else None


def _value(value: object) -> str:
    return f"{value:.4g}" if isinstance(value, float) else str(value)


def _columns(time: str, wall: str, speed: str, kind: str) -> str:
    return f"{time:>9}  {wall:<8}  {speed:>5}  {kind:<12}  "
