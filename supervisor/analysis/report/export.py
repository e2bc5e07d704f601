"""Writes disengagements and monthly totals as CSV that is safe to open in a spreadsheet."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TextIO

from .drive_model import Drive
from .initiators import INITIATORS

Row = dict[str, Any]

DISENGAGEMENT_COLUMNS = (
    *("time_utc", "vin", "initiator", "cause", "detail", "speed_mps", "latitude_deg", "longitude_deg"),
    *("distance_engaged_m", "time_engaged_s", "takeover_s", "from_mode", "to_mode"),
    *("source", "source_time_s", "source_status", "simulated"),
)
TOTAL_COLUMNS = (
    *("vin", "month", "simulated", "distance_engaged_m", "time_engaged_s", "disengagements"),
    *(f"by_{initiator}" for initiator in INITIATORS),
)
_FORMULA_STARTS = ("=", "+", "-", "@", "\uff1d", "\uff0b", "\uff0d", "\uff20")


def without_copies(drives: Iterable[Drive]) -> tuple[list[Drive], list[str]]:
    """Of the copies of one log, the one that goes furthest; and a warning for each of the others."""
    kept: dict[object, Drive] = {}
    warnings = []
    for index, drive in enumerate(drives):
        best = kept.setdefault(drive.log_id or index, drive)
        if best is not drive:
            best, copy = sorted((best, drive), key=lambda each: (each.ok, each.duration_s), reverse=True)
            kept[drive.log_id] = best
            warnings.append(f"{copy.source} is a copy of {best.source}, and is left out")
    return list(kept.values()), warnings


def disengagement_rows(drive: Drive) -> Iterator[Row]:
    for row in drive.disengagements:
        yield {
            "time_utc": row.wall_time,
            "vin": drive.vin,
            "initiator": row.initiator,
            "cause": row.cause,
            "detail": row.detail,
            "speed_mps": _rounded(row.speed_mps, 2),
            "latitude_deg": _rounded(row.latitude_deg, 6),
            "longitude_deg": _rounded(row.longitude_deg, 6),
            "distance_engaged_m": _rounded(row.engaged_m, 1),
            "time_engaged_s": _rounded(row.engaged_s, 2),
            "takeover_s": _rounded(row.takeover_s, 2),
            "from_mode": row.from_mode,
            "to_mode": row.to_mode,
            "source": drive.source,
            "source_time_s": _rounded(row.time_s, 3),
            "source_status": drive.status,
            "simulated": drive.simulated,
        }


def hard_braking_rows(drive: Drive) -> Iterator[Row]:
    for event in drive.hard_braking:
        figures = ("decel_mps2", "duration_s", "from_mps", "to_mps")
        yield {
            "time_utc": event.wall_time,
            "vin": drive.vin,
            **{name: _rounded(getattr(event, name), 2) for name in figures},
            "mode": event.mode,
            "source": drive.source,
            "source_time_s": _rounded(event.time_s, 3),
        }


def monthly_totals(drives: Iterable[Drive]) -> list[Row]:
    """A row for each vehicle and UTC month. Runs in simulated time are never added to real ones."""
    totals: dict[tuple[str, str, bool], Row] = {}

    def total(drive: Drive, month: str) -> Row:
        names = {"vin": drive.vin, "month": month or None, "simulated": drive.simulated}
        return totals.setdefault(
            (drive.vin or "", month, drive.simulated), dict.fromkeys(TOTAL_COLUMNS, 0) | names
        )

    for drive in drives:
        for month, usage in drive.months.items():
            total(drive, month)["distance_engaged_m"] += usage.engaged_m
            total(drive, month)["time_engaged_s"] += usage.engaged_s
        for disengagement in drive.disengagements:
            row = total(drive, (disengagement.wall_time or "")[:7])
            row["disengagements"] += 1
            row[f"by_{disengagement.initiator if disengagement.initiator in INITIATORS else 'unknown'}"] += 1
    for row in totals.values():
        row.update({name: _rounded(row[name], 1) for name in ("distance_engaged_m", "time_engaged_s")})
    return [totals[key] for key in sorted(totals)]


def write_disengagements(drives: Iterable[Drive], file: TextIO) -> None:
    _write(file, DISENGAGEMENT_COLUMNS, (row for drive in drives for row in disengagement_rows(drive)))


def write_totals(totals: Iterable[Row], file: TextIO) -> None:
    _write(file, TOTAL_COLUMNS, totals)


def _write(file: TextIO, columns: Sequence[str], rows: Iterable[Row]) -> None:
    writer = csv.writer(file)
    writer.writerow(columns)
    writer.writerows([spreadsheet_cell(row[column]) for column in columns] for row in rows)


def spreadsheet_cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, str):
        return value
    # Where the list separator is a semicolon, a spreadsheet starts a new cell after each one.
    text = "".join(character if character.isprintable() else " " for character in value)
    return ";".join(
        f"'{part}" if part.lstrip(' "').startswith(_FORMULA_STARTS) else part for part in text.split(";")
    )


def _rounded(value: float | None, digits: int) -> float | None:
    return None if value is None else round(value, digits) + 0.0
