"""Formats a snapshot for a pipe or a file: one line for each thing that has changed."""

import json
import re
from collections.abc import Iterator
from typing import Any

from ...policy import Reason
from ...terminal import printable
from .snapshot import History, Snapshot

FORMAT_VERSION = 1

Line = dict[str, Any]


def changes(old: Snapshot | None, new: Snapshot) -> Iterator[Line]:
    time_s = new.time_s
    news = [
        *_news("event", old.events if old else History(), new.events),
        *_news("violation", old.violations if old else History(), new.violations),
    ]
    yield from sorted(news, key=lambda line: line["time_s"])
    if new.kit and (old is None or new.kit != old.kit):
        yield _line(time_s, "kit", new.kit)
    for index, module in enumerate(new.modules):
        if module != (old.modules[index] if old else module._replace(firmware=None, state="silent")):
            firmware = f" (firmware {module.firmware})" if module.firmware else ""
            yield _line(time_s, "module", f"{module.name}{firmware}: {module.state}", **module._asdict())
    yield from _safeguards(old, new)
    mode, text, _ = new.headline
    if old is None or (mode, text) != old.headline[:2]:
        readings = [reading._asdict() for reading in new.readings]
        yield _line(time_s, "mode", f"{mode}: {text}", mode=mode, readings=readings)
    before, after = _by_kind(old.blockers if old else ()), _by_kind(new.blockers)
    for kind, each in before.items():
        if kind not in after:
            yield _line(time_s, "cleared", each.message, code=each.code)
    for kind, each in after.items():
        if kind not in before:
            yield _line(time_s, "blocker", str(each), code=each.code, rule=each.rule, remedy=each.remedy)


def opening(title: str, policy: str) -> Line:
    return _line(0.0, "started", f"{title}; policy {policy}", format=FORMAT_VERSION, policy=policy)


def summary(last: Snapshot) -> Line:
    counts = {"frames": last.frames, "frames_lost": last.frames_lost, "violations": last.violations.total}
    text = ", ".join(f"{name.replace('_', ' ')}: {count:,}" for name, count in counts.items())
    return _line(last.time_s, "ended", text, **counts)


def as_text(line: Line) -> str:
    kind = line["kind"].replace("violation", "VIOLATION")
    return f"{line['time_s']:8.2f}  {kind:<9}  {printable(line['text'])}\n"


def as_json(line: Line) -> str:
    return json.dumps(line, allow_nan=False) + "\n"


def _safeguards(old: Snapshot | None, new: Snapshot) -> Iterator[Line]:
    if new.checks_off != (old.checks_off if old else ()):
        text = f"off: {', '.join(new.checks_off)}" if new.checks_off else "none is off"
        yield _line(new.time_s, "checks", text, off=list(new.checks_off))
    for each in new.heartbeats:
        if old is None or each not in old.heartbeats:
            yield _line(new.time_s, "heartbeat", f"{each.name}: {each.state}", **each._asdict())


def _news(kind: str, old: History, new: History) -> Iterator[Line]:
    count = new.total - old.total
    if (skipped := count - len(new.latest)) > 0:
        text = f"the output fell behind, and {skipped:,} {kind}s are not listed"
        yield _line(new.latest[0].time_s, "skipped", text, count=skipped)
    for entry in new.latest[-count:] if count else ():
        if entry.rule:
            text = f"{entry.text} ({entry.code}, {entry.rule})"
            yield _line(entry.time_s, kind, text, code=entry.code, rule=entry.rule)
        else:
            yield _line(entry.time_s, kind, entry.text, code=entry.code)


def _by_kind(blockers: tuple[Reason, ...]) -> dict[str, Reason]:
    """A blocker is still the same one when only a measurement in it has moved."""
    return {re.sub(r"\b[0-9.]+ ", "", each.message): each for each in blockers}


def _line(time_s: float, kind: str, text: str, **facts: object) -> Line:
    return {"time_s": round(time_s, 3), "kind": kind, "text": text, **facts}
