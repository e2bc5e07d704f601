"""`dbw-supervisor audit report|export`: a log's drive, as a page or as a table."""

import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..audit_logs import Key, Log, Logs, each_log, finish, integrity_json
from ..console import print_json, refuse, refusing, say
from ..options import JsonFlag
from ..outputs import CSV_ENCODING, check_outputs
from ..progress import progress

if TYPE_CHECKING:
    from ...analysis.report import Drive


def report(
    log: Log,
    out: Annotated[Path, typer.Option("--out", metavar="FILE", help="The HTML page to write.")],
    key: Key = None,
    as_json: JsonFlag = False,
) -> None:
    """Write one offline HTML page about a drive.

    A log that fails to verify is shown as far as it is intact, and the exit status is 1.
    """
    from ...analysis.report import read_drive, write_report
    from ...audit import AuditError, log_size
    from ...extras import MissingExtraError, require

    if log.is_dir():
        refuse(f"{log} is a folder, and a report is of one log: name a file in it")
    with refusing(AuditError, MissingExtraError):
        require("plotly.offline", extra="report")
        check_outputs({"--out": out}, [log])
        with progress("reading", log_size(log)) as advance:
            drive = read_drive(log, key, advance)
        write_report(drive, out)
    if as_json:
        figures = {name: getattr(drive, name) for name in ("duration_s", "engaged_s", "engaged_m")}
        print_json({"out": str(out), **_source_json(drive), **figures})
    else:
        say(f"{drive.source}: {drive.verdict}")
        say(f"Wrote {out}")
    finish([], drive.ok)


def export(
    logs: Logs,
    out: Annotated[
        Path | None,
        typer.Option("--out", metavar="FILE", help="Write the disengagements here, not to stdout."),
    ] = None,
    totals: Annotated[
        Path | None, typer.Option("--totals", metavar="FILE", help="Write the totals here too, as CSV.")
    ] = None,
    key: Key = None,
    as_json: JsonFlag = False,
) -> None:
    """List every disengagement as CSV, with monthly totals by car.

    This is raw material for a report to a regulator, and meets no regulation by itself.
    For signals to plot, see `audit signals`.
    """
    from ...analysis.report import monthly_totals, read_drive, write_disengagements, write_totals
    from ...analysis.report.export import disengagement_rows, hard_braking_rows, without_copies
    from ...analysis.report.output import replacing
    from ...audit import AuditError

    with refusing(AuditError):
        check_outputs({"--out": out, "--totals": totals}, logs)
        read, errors = each_log("reading", logs, key, partial(read_drive, plots=False))
        if not read:
            finish(errors, ok=False)
        drives, warnings = without_copies(read)
        rows = monthly_totals(drives)
        if out:
            with replacing(out, CSV_ENCODING) as file:
                write_disengagements(drives, file)
        elif not as_json:
            write_disengagements(drives, sys.stdout)
        if totals:
            with replacing(totals, CSV_ENCODING) as file:
                write_totals(rows, file)
    for warning in (*warnings, *(f"{drive.source}: {drive.verdict}" for drive in read if not drive.ok)):
        say(f"warning: {warning}", err=True)
    if as_json:
        found = [row for drive in drives for row in disengagement_rows(drive)]
        braking = [row for drive in drives for row in hard_braking_rows(drive)]
        events = {"disengagements": found, "hard_braking": braking}
        print_json({"logs": list(map(_source_json, read)), **events, "totals": rows, "errors": errors})
    else:
        for row in rows:
            say(_describe_total(row), err=out is None)
    finish(errors, all(drive.ok for drive in read))


def _source_json(drive: "Drive") -> dict[str, Any]:
    integrity = drive.integrity and integrity_json(drive.integrity)
    return {"log": drive.source, "integrity": integrity, "disengagements": len(drive.disengagements)}


def _describe_total(row: dict[str, Any]) -> str:
    who = f"{row['vin'] or 'no VIN'} {row['month'] or 'undated'}{' (simulated)' if row['simulated'] else ''}"
    extent = f"{row['distance_engaged_m'] / 1000:,.3f} km and {row['time_engaged_s'] / 60:,.1f} min engaged"
    return f"{who}: {extent}; disengagements: {row['disengagements']:,}"
