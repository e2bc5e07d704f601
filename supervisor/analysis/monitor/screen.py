"""Lays a snapshot out as rows that fit a terminal. All is `Text`, so nothing is read as markup."""

import textwrap
from collections.abc import Sequence

from rich.text import Text

from ...policy import Reason
from ...terminal import printable
from .snapshot import Entry, ModuleRow, Reading, Snapshot

Block = list[Text]

_TONES = {
    "calm": "bold reverse",
    "driving": "bold black on green",
    "caution": "bold black on yellow",
    "alarm": "bold bright_white on red",
}
_STATES = {"enabled": "bold green", "active": "bold green", "overridden": "bold yellow", "silent": "dim"}
_BAD_STATES = ("faulted", "timed_out", "dropped", "preempted")
_COLUMNS = " {:<10}{:<10}{:<15}{:<10}{:>15}{:>15}"
_TIME_WIDTH = 10
# The rows that each history keeps, however many blockers there are.
_KEPT_ROWS = 2
_VIOLATION_ALARM_S = 10.0


def rows(snapshot: Snapshot, title: str, policy: str, width: int, height: int) -> list[Text]:
    mode, text, tone = snapshot.headline
    violations = snapshot.violations.latest
    if violations and snapshot.time_s - violations[-1].time_s < _VIOLATION_ALARM_S:
        text, tone = f"{text}; VIOLATION", "alarm"
    banner = _wrap(f"{mode.replace('_', ' ').upper()}: {text}", width, _TONES[tone])[:2]
    for row in banner:
        row.pad_right(width - row.cell_len)
    lost = f"{snapshot.frames_lost:,} FRAMES LOST   " if snapshot.frames_lost else ""
    top = [
        _spread(title, lost + _clock(snapshot.time_s), width),
        *banner,
        _spread(snapshot.kit, f"policy {policy}", width),
        Text(_COLUMNS.format("MODULE", "FIRMWARE", "STATE", "", "ASKED", "MEASURED"), "bold"),
        *map(_module_row, snapshot.modules, snapshot.readings),
        *_safeguards(snapshot, width),
    ]
    fitted = [*top, *_lists(snapshot, width, height - len(top))][:height]
    for row in fitted:
        row.truncate(width)
    return fitted


def _safeguards(snapshot: Snapshot, width: int) -> Block:
    """Two rows each at most. A lost heartbeat comes first, so that it is never the one cut off."""
    block: Block = []
    if snapshot.checks_off:
        names = ", ".join(snapshot.checks_off).replace("_", " ")
        block += _wrap(f"Checks off: {names}", width, "yellow")[:2]
    if heartbeats := sorted(snapshot.heartbeats, key=lambda each: each.state != "lost"):
        states = ", ".join(f"{name} {state}" for name, state in heartbeats)
        block += _wrap(f"Heartbeats: {states}", width, "bold red" if heartbeats[0].state == "lost" else "")[
            :2
        ]
    return block


def _lists(snapshot: Snapshot, width: int, height: int) -> Block:
    """Blockers have the first claim on the room, then violations, then events."""
    blockers = [_blocker(each, width) for each in snapshot.blockers]
    violations = [_entry(each, width, "red") for each in reversed(snapshot.violations.latest[-height:])]
    events = [_entry(each, width, "") for each in reversed(snapshot.events.latest[-height:])]
    room = height - 3  # The headings.
    for_events, for_violations = (min(_KEPT_ROWS, sum(map(len, each))) for each in (events, violations))

    shown = _fit(blockers, room - for_events - for_violations)
    if len(shown) < len(blockers):
        shown = _fit(blockers, room - for_events - for_violations - 1)
        shown.append([Text(f" ... and {len(blockers) - len(shown)} more", "bold yellow")])
    room -= sum(map(len, shown))
    violations = _fit(violations, max(for_violations, room // 2) if events else room)
    events = _fit(events, room - sum(map(len, violations)))

    total = snapshot.violations.total
    return [
        _blockers_heading(snapshot, width),
        *(row for block in shown for row in block),
        _heading(f"Violations: {total:,}, latest first" if total else "No violations", width, total, "red"),
        *(row for block in violations for row in block),
        _heading("Events, latest first" if snapshot.events.total else "No events", width),
        *(row for block in events for row in block),
    ]


def _fit(blocks: Sequence[Block], room: int) -> list[Block]:
    """Whole blocks, in order. Only the first is cut, rather than show nothing."""
    fitted: list[Block] = []
    for block in blocks:
        if len(block) > room:
            return fitted or ([block[:room]] if room > 0 else [])
        fitted.append(block)
        room -= len(block)
    return fitted


def _blockers_heading(snapshot: Snapshot, width: int) -> Text:
    count = len(snapshot.blockers)
    if count:
        label = "Problems" if snapshot.driving else "Blocks engaging"
        return _heading(f"{label}: {count}", width, count, "yellow")
    return _heading("Driving by wire; no faults" if snapshot.driving else "Nothing blocks engaging", width)


def _heading(text: str, width: int, count: int = 0, colour: str = "") -> Text:
    return Text.assemble(
        ("-- ", "dim"), (text, f"bold {colour if count else ''}"), (" " + "-" * width, "dim")
    )


def _blocker(blocker: Reason, width: int) -> Block:
    message, remedy = printable(blocker.message), f"-> {blocker.remedy}"
    if len(message) + len(remedy) + 3 <= width:
        return [Text.assemble(" ", (message, "yellow"), " ", remedy)]
    return [*_wrap(message, width, "yellow"), *_wrap(remedy, width, "", lead="   ")]


def _entry(entry: Entry, width: int, style: str) -> Block:
    text = f"{entry.text} ({entry.rule})" if entry.rule else entry.text
    return _wrap(text, width, style, lead=f" {_clock(entry.time_s)}".ljust(_TIME_WIDTH))


def _module_row(module: ModuleRow, reading: Reading) -> Text:
    name = "ULC" if module.name == "ulc" else module.name
    state = module.state.replace("_", " ")
    values = (_value(reading, reading.asked, "-"), _value(reading, reading.measured, "unknown"))
    row = Text(_COLUMNS.format(name, module.firmware or "-", state, reading.name, *values))
    row.highlight_words([state], "bold red" if module.state in _BAD_STATES else _STATES.get(module.state, ""))
    return row


def _value(reading: Reading, value: float | str | None, missing: str) -> str:
    if value is None or isinstance(value, str):
        return str(value or missing)
    if reading.name == "steering" and round(value):
        return f"{abs(value):.0f} deg {'left' if value > 0 else 'right'}"
    digits = 0 if reading.name in ("steering", "throttle") else 1
    return f"{round(value, digits) + 0.0:.{digits}f} {reading.unit}"


def _wrap(text: str, width: int, style: str, lead: str = " ") -> Block:
    lines = textwrap.wrap(
        printable(text), max(width, 2 * _TIME_WIDTH), initial_indent=lead, subsequent_indent=" " * len(lead)
    )
    return [Text(line, style) for line in lines]


def _spread(left: str, right: str, width: int) -> Text:
    row, end = Text(f" {printable(left)}"), Text(f" {printable(right)} ")
    end.truncate(width // 2)
    row.truncate(width - end.cell_len, pad=True)
    return row + end


def _clock(time_s: float) -> str:
    minutes, seconds = divmod(max(int(time_s), 0), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
