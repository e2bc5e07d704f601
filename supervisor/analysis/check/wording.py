"""Puts results into words for a terminal."""

from collections.abc import Iterator, Sequence
from typing import Any

from ...assurance.wire import PROPERTIES
from ...assurance.wire.violations import NO_COMMANDS
from ...terminal import printable
from .results import CheckResult, Finding, summarise


def verdict(result: CheckResult) -> str:
    found = _counted(result.counts["violations"], "violations") if result.violations else "no violation"
    if result.error:
        return f"Could not be checked to its end; {found} before that."
    if result.incomplete:
        return f"Not a clean pass: frames are missing. In the rest, {found}."
    if NO_COMMANDS in result.unjudged.values() and not result.violations:
        return "No violation, but there were no commands to judge."
    return f"{found.capitalize()}."


def course(finding: Finding) -> str:
    """What follows a violation's message: how long it lasted, and how bad it got."""
    if not finding.duration_s:
        return ""
    text = f"; it lasted {finding.duration_s:.2f} s"
    if worst := finding.worst:
        decimals = {"": 3, "m/s²": 2, "ms": 0, "deg/s": 0}.get(worst.unit, 1)
        value = f"{worst.value:.{decimals}f} {worst.unit}".rstrip()
        text += f", at worst {value} against {worst.limit:.{decimals}f} at {worst.time_s:.3f} s"
    return text


def describe(result: CheckResult) -> Iterator[str]:
    """One recording in full."""
    yield printable(f"{result.file}: {result.format}, {result.frames:,} frames, {result.duration_s:.1f} s")
    lines = []
    for each in result.engagements:
        since = ", since before the recording" if each.began_before_recording else ""
        lines.append((each.start_s, 0, "engaged", ", ".join(each.modules) + since))
        lasted = f"after {each.end_s - each.start_s:.1f} s"
        lines.append((each.end_s, 2, "ended", f"{lasted}: {each.detail} ({each.cause})"))
    lines += [(event.time_s, 1, event.kind, f"{event.detail} ({event.cause})") for event in result.events]
    lines += [
        (v.time_s, 3, "VIOLATION", f"{v.message}{course(v)} ({v.property}, {v.rule})")
        for v in result.violations
    ]
    for time_s, _, kind, text in sorted(lines):
        yield f"{time_s:10.3f} s  {kind:<9}  {text}"
    yield from _not_judged(result.unjudged)
    yield f"{_counts(result.counts)}; engaged for {result.engaged_s:.1f} s."
    yield verdict(result)


def describe_fleet(results: Sequence[CheckResult]) -> Iterator[str]:
    """A line for each recording, and one summary."""
    for result in results:
        found = ", ".join(f"{name} ({count})" for name, count in sorted(result.by_property.items()))
        text = f"{result.file}: {_counts(result.counts)}" + (f"; {found}" if found else "")
        yield printable(f"{result.status:<10}  {result.error if result.status == 'error' else text}")
    summary: dict[str, Any] = summarise(results)
    yield ""
    for name, count in summary["by_property"].items():
        yield f"{count:6}  {name} ({PROPERTIES[name]})"
    if partly := sum(bool(result.unjudged.keys() - {"silent_handover"}) for result in results):
        yield f"In {_counted(partly, 'files')} something could not be judged; check one alone to see what."
    statuses = ", ".join(f"{count} {status}" for status, count in summary["by_status"].items() if count)
    statuses = statuses.replace("violations", "with violations").replace("error", "not checked")
    yield f"{_counted(summary['files'], 'files')}: {statuses}."
    engaged = f"engaged for {summary['engaged_s']:.1f} s of {summary['duration_s']:.1f} s"
    counts = summary["counts"]
    yield f"{_counts(counts)}, {_counted(counts['violations'], 'violations')}; {engaged}."


def _not_judged(unjudged: dict[str, str]) -> Iterator[str]:
    by_reason: dict[str, list[str]] = {}
    for name, why in unjudged.items():
        by_reason.setdefault(why, []).append(name)
    if by_reason:
        yield "Not judged, or only in part:"
    for why, names in by_reason.items():
        yield f"  {'every property of commands' if why == NO_COMMANDS else ', '.join(names)}: {why}"


def _counts(counts: dict[str, int]) -> str:
    return ", ".join(_counted(count, name) for name, count in counts.items() if name != "violations")


def _counted(count: int, plural: str) -> str:
    return f"{count:,} {plural.replace('_', ' ')}".removesuffix("s" if count == 1 else "")
