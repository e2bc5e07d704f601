"""`dbw-supervisor audit`: verify, replay, report on and export audit logs."""

import os
import sys
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

from ...documents.wording import printable
from ..console import EXIT_BAD_INPUT, EXIT_FINDING, JsonFlag, print_json, refusing
from ..progress import progress

if TYPE_CHECKING:
    from ...audit import Drive, Integrity
    from ...audit.replay import Replay
    from ...policy import Policy

Result = TypeVar("Result")

Logs = Annotated[list[Path], typer.Argument(metavar="LOG...", help="Audit logs, or folders of them.")]
Key = Annotated[Path | None, typer.Option("--key", help="The public key that must have signed.")]


def verify(logs: Logs, key: Key = None, as_json: JsonFlag = False) -> None:
    """Check that logs are whole and unaltered.

    Exits 1 for a log that is altered, lacks its seal, lost records or is not signed with --key.
    """
    from ...audit import verify_log

    results, errors = _each_log("verifying", logs, key, verify_log)
    if as_json:
        print_json({"logs": [_integrity_json(result) for result in results], "errors": errors})
    else:
        for result in results:
            _say(f"{result.log}: {result}")
    _finish(errors, all(result.ok for result in results))


def replay(
    logs: Logs,
    policy: Annotated[
        str | None, typer.Option("--policy", help="Show where this policy would have decided differently.")
    ] = None,
    key: Key = None,
    jobs: Annotated[int, typer.Option(min=1, max=256, help="Replay this many logs at once.")] = 1,
    dask: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="Use a Dask cluster whose workers see the same files."),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Feed logs' inputs to a fresh core, and compare what comes out.

    Exits 0 only if each log is whole and its decisions, transitions and frames are identical.
    """
    from ...audit import replay_log
    from ...policy import PolicyError, load_policy

    with refusing(PolicyError):
        other = None if policy is None else load_policy(policy)
    if jobs == 1 and dask is None:  # Here the progress can follow the bytes of one long log.
        results, errors = _each_log("replaying", logs, key, partial(replay_log, policy=other))
    else:
        results, errors = _replay_fleet(logs, key, other, jobs, dask)
    identical = sum(result.identical for result in results)
    summary = {"identical": identical, "not_identical": len(results) - identical, "not_replayed": len(errors)}
    if as_json:
        documents = [
            {"log": each.integrity.log, "identical": each.identical, "open_loop": other is not None}
            | asdict(each)
            | {"integrity": _integrity_json(each.integrity)}
            for each in results
        ]
        print_json({"logs": documents, "errors": errors, "summary": summary})
    else:
        for result in results:
            for line in f"{result.integrity.log}: {result}".split("\n"):
                _say(line)
        if len(results) + len(errors) > 1:
            counts = ", ".join(f"{count} {name.replace('_', ' ')}" for name, count in summary.items())
            _say(f"{len(results) + len(errors)} logs: {counts}.")
    _finish(errors, all(result.identical for result in results))


def report(
    log: Annotated[Path, typer.Argument(metavar="LOG", help="An audit log.")],
    out: Annotated[Path, typer.Option("--out", metavar="FILE", help="The HTML page to write.")],
    key: Key = None,
    as_json: JsonFlag = False,
) -> None:
    """Write one offline HTML page about a drive.

    A log that fails to verify is shown as far as it is intact, and the exit status is 1.
    """
    from ...audit import AuditError, log_size, read_drive, write_report
    from ...audit.output import check_output
    from ...extras import MissingExtraError, require

    with refusing(AuditError, MissingExtraError):
        require("plotly.offline", extra="report")
        check_output(out)
        with progress("reading", log_size(log)) as advance:
            drive = read_drive(log, key, advance)
        write_report(drive, out)
    if as_json:
        figures = {name: getattr(drive, name) for name in ("duration_s", "engaged_s", "engaged_m")}
        print_json({"out": str(out), **_source_json(drive), **figures})
    else:
        _say(f"{drive.source}: {drive.verdict}")
        _say(f"Wrote {out}")
    _finish([], drive.ok)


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
    """List every disengagement as CSV, with totals for each vehicle and month.

    This is raw material for a report to a regulator, and meets no regulation by itself.
    """
    from ...audit import AuditError, monthly_totals, read_drive, write_disengagements, write_totals
    from ...audit.export import disengagement_rows, without_copies
    from ...audit.output import check_output, replacing

    with refusing(AuditError):
        if out and totals and out.resolve() == totals.resolve():
            raise AuditError("--out and --totals name the same file")
        for path in filter(None, (out, totals)):
            check_output(path)
        read, errors = _each_log("reading", logs, key, partial(read_drive, plots=False))
        if not read:
            _finish(errors, ok=False)
        drives, warnings = without_copies(read)
        rows = monthly_totals(drives)
        # The byte-order mark makes spreadsheets read the files as UTF-8.
        if out:
            with replacing(out, "utf-8-sig") as file:
                write_disengagements(drives, file)
        elif not as_json:
            write_disengagements(drives, sys.stdout)
        if totals:
            with replacing(totals, "utf-8-sig") as file:
                write_totals(rows, file)
    for warning in (*warnings, *(f"{drive.source}: {drive.verdict}" for drive in read if not drive.ok)):
        _say(f"warning: {warning}", err=True)
    if as_json:
        found = [row for drive in drives for row in disengagement_rows(drive)]
        print_json(
            {"logs": list(map(_source_json, read)), "disengagements": found, "totals": rows, "errors": errors}
        )
    else:
        for row in rows:
            _say(_describe_total(row), err=out is None)
    _finish(errors, all(drive.ok for drive in read))


def keygen(
    path: Annotated[Path, typer.Argument(metavar="FILE", help="Where the private key goes.")] = Path(
        "audit.key"
    ),
    as_json: JsonFlag = False,
) -> None:
    """Make an Ed25519 key pair: FILE to sign logs with, and FILE.pub to verify them."""
    from ...audit import AuditError, generate_key

    with refusing(AuditError):
        public_path = generate_key(path)
    if as_json:
        print_json({"private_key": str(path), "public_key": str(public_path)})
    else:
        _say(f"Wrote the private key {path}: it stays in the car.")
        _say(f"Wrote the public key {public_path}: give it to whoever verifies the logs.")


def _each_log(
    activity: str, paths: list[Path], key: Path | None, work: Callable[..., Result]
) -> tuple[list[Result], list[str]]:
    """The results, and the errors: one unreadable log does not stop the others."""
    from ...audit import AuditError

    logs, size = _found(paths, key)
    results, errors = [], []
    with progress(activity, size) as advance:
        for log in logs:
            try:
                results.append(work(log, key=key, progress=advance))
            except AuditError as error:
                errors.append(str(error))
    return results, errors


def _found(paths: list[Path], key: Path | None) -> tuple[list[Path], int]:
    """The logs and their size in bytes, once the key is known to be usable."""
    from ...audit import AuditError, find_logs, log_size
    from ...audit.keys import load_public_key

    with refusing(AuditError):
        logs = find_logs(paths)
        if key is not None:
            load_public_key(key)
        return logs, sum(map(log_size, logs))


def _replay_fleet(
    paths: list[Path], key: Path | None, policy: "Policy | None", jobs: int, dask: str | None
) -> tuple[list["Replay"], list[str]]:
    from ...fleet import FleetError, map_fleet

    logs, _ = _found(paths, key)
    work = partial(_replay_from, Path.cwd(), key, policy)
    with refusing(FleetError), progress("replaying", len(logs)) as advance:
        outcomes = map_fleet(work, logs, jobs=jobs, dask_address=dask, on_done=lambda: advance(1))
    found = [outcome.value or f"{log}: {outcome.error}" for log, outcome in zip(logs, outcomes, strict=True)]
    return [each for each in found if not isinstance(each, str)], [
        each for each in found if isinstance(each, str)
    ]


def _replay_from(folder: Path, key: Path | None, policy: "Policy | None", log: Path) -> "Replay | str":
    """A cluster's worker has its own working folder, so it gets whole paths. The user sees their own."""
    from ...audit import AuditError, replay_log

    def as_named(text: str) -> str:
        return text if log.is_absolute() else text.replace(f"{folder}{os.sep}", "")

    try:
        result = replay_log(folder / log, policy, key and folder / key)
    except AuditError as error:
        return as_named(str(error))
    integrity = result.integrity
    integrity.log, integrity.bad_file = (
        as_named(integrity.log),
        integrity.bad_file and as_named(integrity.bad_file),
    )
    return result


def _integrity_json(integrity: "Integrity") -> dict[str, Any]:
    return {"ok": integrity.ok, **asdict(integrity), "summary": str(integrity)}


def _source_json(drive: "Drive") -> dict[str, Any]:
    integrity = drive.integrity and _integrity_json(drive.integrity)
    return {"log": drive.source, "integrity": integrity, "disengagements": len(drive.disengagements)}


def _describe_total(row: dict[str, Any]) -> str:
    who = f"{row['vin'] or 'no VIN'} {row['month'] or 'undated'}{' (simulated)' if row['simulated'] else ''}"
    extent = f"{row['distance_engaged_m'] / 1000:,.3f} km and {row['time_engaged_s'] / 60:,.1f} min engaged"
    return f"{who}: {extent}; disengagements: {row['disengagements']:,}"


def _say(text: str, *, err: bool = False) -> None:
    typer.echo(printable(text), err=err)


def _finish(errors: list[str], ok: bool) -> None:
    for error in errors:
        _say(f"error: {error}", err=True)
    if errors or not ok:
        raise typer.Exit(EXIT_BAD_INPUT if errors else EXIT_FINDING)


def register(app: typer.Typer) -> None:
    group = typer.Typer(
        help="Verify, replay, report on and export audit logs.",
        epilog="Example: dbw-supervisor audit verify drive.jsonl",
        no_args_is_help=True,
    )
    examples: dict[Callable[..., None], str] = {
        verify: "drive.jsonl --key audit.key.pub",
        replay: "drive.jsonl --policy low-speed",
        report: "drive.jsonl --out report.html",
        export: "logs/ --out disengagements.csv --totals totals.csv",
        keygen: "audit.key",
    }
    for command, arguments in examples.items():
        group.command(epilog=f"Example: dbw-supervisor audit {command.__name__} {arguments}")(command)
    app.add_typer(group, name="audit")
