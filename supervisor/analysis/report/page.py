"""Writes a `Drive` as one offline HTML page. Every text in it is escaped here; `page.js` only draws."""

from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path
from typing import Any

from .drive import MAX_CLOSE_UPS, SECONDS_BEFORE
from .drive_model import DisengagementRow, Drive, Event
from .offline_page import write_page
from .series import Point
from .wording import distance, duration, subtitle


class _Html(str):
    """Text that is markup already."""


def write_report(drive: Drive, path: Path | str) -> None:
    """Needs the `report` extra."""
    write_page(
        Path(path),
        __package__,
        _plot_data(drive),
        kind="drive report",
        title=escape(drive.title),
        subtitle=escape(subtitle(drive, " · ")),
        verdict=escape(drive.verdict),
        verdict_class="good"
        if drive.ok
        else "warn"
        if drive.status in ("unsealed", "sealed_with_loss")
        else "bad",
        figures=_figures(drive),
        caption=escape(_caption(drive)),
        disengagements="".join(_card(n, row) for n, row in enumerate(drive.disengagements)) or _none(),
        hard_braking=_hard_braking(drive),
        rules=_rules(drive),
        notices=_events(drive.notices, 0.0),
        facts=_table((), drive.facts.items(), "facts"),
    )


def _caption(drive: Drive) -> str:
    text = "Drag to zoom, and double-click to go back."
    if drive.thinned:
        text += " The curves are thinned, keeping every peak; the seconds before each disengagement are not."
    if drive.unlisted:
        text += f" {drive.unlisted:,} later states, findings and notices are not drawn."
    return text


def _figures(drive: Drive) -> str:
    episodes = sum(tally.episodes for tally in drive.rules)
    by_driver = sum(row.initiator == "driver" for row in drive.disengagements)
    figures = (
        ("Time engaged", duration(drive.engaged_s), f"of {duration(drive.duration_s)}"),
        ("Distance engaged", distance(drive.engaged_m), f"of {distance(drive.distance_m)}"),
        ("Disengagements", f"{len(drive.disengagements):,}", f"{by_driver:,} by the driver"),
        ("Findings", f"{episodes:,}", ", ".join(dict.fromkeys(tally.rule for tally in drive.rules))),
    )
    return "".join(
        f"<div><h3>{name}</h3><b>{value}</b> <span>{escape(note)}</span></div>"
        for name, value, note in figures
    )


def _card(index: int, row: DisengagementRow) -> str:
    has_position = row.latitude_deg is not None and row.longitude_deg is not None
    facts = (
        ("Time", f"{row.time_s:.2f} s" + (f" ({row.wall_time[11:23]} UTC)" if row.wall_time else "")),
        ("Mode", f"{row.from_mode} → {row.to_mode or 'unknown'}"),
        ("Speed", "unknown" if row.speed_mps is None else f"{row.speed_mps:.1f} m/s"),
        ("Position", f"{row.latitude_deg:.5f}, {row.longitude_deg:.5f}" if has_position else "not recorded"),
        ("Engaged for", f"{duration(row.engaged_s)}, {distance(row.engaged_m)}"),
        ("Driver took over", "not seen" if row.takeover_s is None else f"after {row.takeover_s:.2f} s"),
    )
    close_up = f'<div class="close-up" data-index="{index}"></div>' if index < MAX_CLOSE_UPS else ""
    if close_up:
        summary = f"<summary>Events in the {SECONDS_BEFORE:g} s before</summary>"
        close_up += f"<details>{summary}{_events(row.events_before, row.time_s)}</details>"
    return (
        '<article class="card disengagement"><div>'
        f"<h3>{index + 1}. {escape(row.cause)} {_badge(row.initiator)}</h3>"
        f"<p>{escape(row.detail)}</p>{_table((), facts, 'facts')}"
        f'<button type="button" data-time="{row.time_s:.3f}">Show on the timeline</button></div>'
        f"{close_up}</article>"
    )


def _hard_braking(drive: Drive) -> str:
    rows = [
        (
            f"{each.time_s:.2f} s",
            f"{each.decel_mps2:.1f} m/s²",
            f"{each.duration_s:.1f} s",
            f"{each.from_mps:.1f} → {each.to_mps:.1f} m/s",
            each.mode,
        )
        for each in drive.hard_braking
    ]
    return _table(("Time", "Mean deceleration", "Lasted", "Speed", "Mode"), rows, "braking")


def _rules(drive: Drive) -> str:
    rows = [
        (
            t.rule,
            t.code,
            _badge(t.verdict),
            f"{t.episodes:,}",
            f"{t.count:,}",
            f"{t.first_s:.2f} s",
            t.example,
        )
        for t in drive.rules
    ]
    return _table(
        ("Rule", "Reason", "Verdict", "Episodes", "Times", "First at", "First message"), rows, "rules"
    )


def _events(events: Iterable[Event], zero_s: float) -> str:
    return _table((), [(f"{each.time_s - zero_s:.2f} s", each.kind, each.text) for each in events], "events")


def _table(heads: Sequence[str], rows: Iterable[Sequence[str]], name: str) -> str:
    def line(cells: Sequence[str], tag: str) -> str:
        texts = (cell if isinstance(cell, _Html) else escape(cell) for cell in cells)
        return f"<tr>{''.join(f'<{tag}>{text}</{tag}>' for text in texts)}</tr>" if cells else ""

    body = "".join(line(row, "td") for row in rows)
    return f'<table class="{name}">{line(heads, "th")}{body}</table>' if body else _none()


def _badge(word: str) -> _Html:
    return _Html(f'<span class="badge" data-word="{escape(word)}">{escape(word)}</span>')


def _none() -> str:
    return '<p class="none">None.</p>'


def _plot_data(drive: Drive) -> dict[str, Any]:
    return {
        "duration": drive.duration_s,
        "before": SECONDS_BEFORE,
        "signals": {name: _columns(_with_close_ups(drive, name)) for name in drive.signals},
        "timelines": [
            [
                _label(chart),
                [[round(span.start_s, 3), _label(span.state), _label(span.cause)] for span in spans],
            ]
            for chart, spans in drive.timelines.items()
        ],
        "findings": [
            [round(each.time_s, 3), _label(each.kind), _label(each.text)] for each in drive.findings
        ],
        "disengagements": [[round(row.time_s, 3), _label(row.cause)] for row in drive.disengagements],
        "closeUps": [
            {name: _columns(points) for name, points in row.signals_before.items()}
            for row in drive.disengagements[:MAX_CLOSE_UPS]
        ],
    }


def _with_close_ups(drive: Drive, name: str) -> list[Point]:
    if not drive.thinned:
        return drive.signals[name]
    points = {
        *drive.signals[name],
        *(p for row in drive.disengagements for p in row.signals_before.get(name, ())),
    }
    return sorted(points, key=lambda point: (point[0], point[1] is None))


def _columns(points: Sequence[Point]) -> list[list[float | None]]:
    return [[round(t, 3) for t, _ in points], [None if y is None else round(y, 2) for _, y in points]]


def _label(text: str) -> str:
    """Plotly reads tags and links in its labels."""
    return escape(text[:200], quote=False)
